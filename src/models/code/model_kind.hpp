#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::code {

/// `[code]`: what a decoder does with one word under a number of errors or a bit error rate.
model::ModelKind model_kind();

}  // namespace upsetmc::code
