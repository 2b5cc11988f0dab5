#pragma once

#include <memory>

#include "kernels/code/pattern_sampler.hpp"
#include "models/code/exact/outcomes.hpp"

namespace upsetmc::code {

/// One word of a code, under one law of errors.
struct Design {
  kernels::code::Code code;
  kernels::code::ErrorLaw law;
  std::shared_ptr<const WeightShares> by_bits;  ///< Shared by the cases that have this code.
};

}  // namespace upsetmc::code
