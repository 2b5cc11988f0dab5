#pragma once

#include <memory>

#include "kernels/system/direct.hpp"
#include "kernels/system/table.hpp"
#include "models/system/exact/availability.hpp"
#include "models/system/exact/solution.hpp"

namespace upsetmc::system {

/// Simulates and solves whatever tree `read()` gives, and traps on a probability that is none.
template <class Read>
void check_tree(Read read) {
  const auto check = [](double probability) {
    if (!(probability >= 0 && probability <= 1)) __builtin_trap();
  };
  try {
    const auto design = std::make_shared<const Design>(build_design(read()));
    kernels::system::tabulate(design->tree);
    kernels::Tally tally{.horizon_hours = 1};
    kernels::system::DirectEngine(design->tree, {}, {.events = 1000})({.trials = 2}, tally);
    check(Solution(design, 40).unreliability(1));
    check(Availability(*design, 40, 1).at(1));
  } catch (const InputError&) {
    return;
  } catch (const Unsolved&) {
    return;
  } catch (const kernels::system::OverBudget&) {
    return;
  }
}

}  // namespace upsetmc::system
