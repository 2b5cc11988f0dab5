#pragma once

#include <memory>
#include <vector>

#include "models/system/exact/chain/uniformised_chain.hpp"

namespace upsetmc::system {

/// Moves a chain's distribution on by a step of time, however long against its fastest rates.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// The cost of a new length of step and `steps` such steps, in about nanoseconds.
  virtual double work(std::size_t steps) const = 0;
  /// Each call must double the length.
  virtual void set_length(double hours) = 0;
  /// The caller restores the sum to 1.
  virtual void advance(std::vector<double>& state) = 0;
};

/// Squares the dense transition matrix. Best for a small chain.
std::unique_ptr<Stepper> squaring_stepper(const UniformisedChain& jumps);

/// Solves sparse systems, block by block. Best where repair links few states with each other.
std::unique_ptr<Stepper> implicit_stepper(const Chain& chain);

}  // namespace upsetmc::system
