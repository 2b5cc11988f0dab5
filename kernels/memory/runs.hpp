#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

/// Runs of `hits` hits on one word that no read, scrub pass or other hit parts, as a Poisson stream
/// in the time of the last hit. It is drawn by thinning a stream of candidates that repeats in
/// cycles: the profile, or else the scrub period.
struct RunStream {
  /// How far before the last hit a candidate's first one lies, in exposure and as a multiple of
  /// its piece's scale.
  enum class Bound : std::uint8_t {
    window,  ///< The greatest of hits - 1 uniform variates.
    /// The same, times the age of the row's scrub period. Candidates come mostly at high ages.
    age,
    reads,  ///< The sum of hits - 1 exponential variates.
  };

  /// Stretches of the cycle in which candidates are equally dense. `shares` is padded with
  /// infinity to a power of two.
  struct Pieces {
    std::vector<double> shares;  ///< Of the cycle's candidates, before each piece.
    std::vector<double> starts;
    std::vector<double> hours_per_share;
    std::vector<double> factors;
    std::vector<double> scales;
    std::vector<double> exposures;
  };

  std::uint32_t hits = 1;
  Bound bound = Bound::window;
  double cycle_hours = 0;
  double mean_step = 0;  ///< In cycles, from one candidate to the next.
  double hit_rate = 0;   ///< Of one word, for each hour of exposure.
  const Region* region = nullptr;
  const Profile* profile = nullptr;
  Pieces pieces;
};

/// The stream whose bound wastes fewest candidates. Last hits come at `last_hits` for each hour of
/// exposure, over all the region's words. It refers to the memory.
RunStream run_stream(const Memory& memory, const Region& region, std::uint32_t hits,
                     double last_hits, double hit_rate);

inline constexpr std::size_t run_batch = 1024;

/// The trials of a batch that are looking for a run, and those that have found one. Both are packed
/// at the front, and the trials' numbers are held as doubles.
struct RunSearch {
  /// Packing stores whole vectors, so the arrays have one to spare.
  using Column = std::array<double, run_batch + stream_lanes>;

  std::size_t looking = 0;
  std::size_t found = 0;
  alignas(64) Column trial;
  alignas(64) Column cycles;  ///< Where its latest candidate was.
  alignas(64) Column limit;   ///< In hours. A candidate from here on ends the search.
  alignas(64) Column found_trial;
  alignas(64) Column found_cycles;
  alignas(64) Column found_hours;
  alignas(64) Column found_phase;  ///< Hours into the profile.
  alignas(64) Column found_span;   ///< The exposure from the first hit to the last.
};

/// Gives each trial that is looking its next candidate.
void try_runs(const RunStream& runs, Stream& stream, RunSearch& search);

}  // namespace upsetmc::kernels::memory
