#pragma once

#include <cstddef>
#include <span>

#include "kernels/core/block.hpp"
#include "kernels/core/tally.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

enum class Engine { skip, direct };

/// The tally's counters. Their meaning is part of the file format.
enum Counter : std::size_t {
  possibly_silent_failures,  ///< With more wrong bits in a word than its code detects.
  possibly_silent_by_mission,
  corrected_bits,
  trials_with_corrections_counted,  ///< Those of the direct engine.
  failures_in_first_region,         ///< The other regions follow.
};

void simulate(Engine engine, const Memory& memory, const Block& block, Tally& tally);

/// Independent lifetimes. Any value from `horizon` on stands for a longer life.
void sample(Engine engine, const Memory& memory, const StreamKey& key, double horizon,
            const StopToken& stop, std::span<double> hours);

/// What a trial costs on one core, roughly. It follows from the memory alone.
double skip_seconds(const Memory& memory, double horizon);

struct DirectCost {
  double seconds = 0;
  double strikes = 0;
  double wrong_bits = 0;  ///< Held at one time.
};
DirectCost direct_cost(const Memory& memory, double horizon);

}  // namespace upsetmc::kernels::memory
