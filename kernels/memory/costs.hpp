#pragma once

#include "kernels/memory/engines.hpp"

/// What a trial costs on one core, roughly. It follows from the memory alone, never from a timing.
namespace upsetmc::kernels::memory {

struct SkipCost {
  Engine engine = Engine::skip;  ///< The faster form.
  double seconds = 0;
};
SkipCost skip_cost(const Memory& memory, double horizon);

struct DirectCost {
  double seconds = 0;
  double strikes = 0;
  double wrong_bits = 0;  ///< Held at one time.
};
DirectCost direct_cost(const Memory& memory, double horizon);

}  // namespace upsetmc::kernels::memory
