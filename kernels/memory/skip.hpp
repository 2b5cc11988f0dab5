#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/clock.hpp"
#include "kernels/memory/envelope.hpp"
#include "kernels/memory/row.hpp"

namespace upsetmc::kernels::memory {

/// The skip engine for any memory that can fail. Each strike has an excursion of its own: the
/// row's story from that strike until it is clean again or fails. The row follows an excursion
/// only if it is clean when that begins. Fatal and harmless excursions are independent Poisson
/// streams, so the engine draws the fatal ones, in the order of their alarms, and looks at the
/// others only just before a fatal one. docs/methods/memory.md has the proof.
class SkipEngine {
 public:
  /// What the vector kernel has already decided about a trial that it hands over.
  struct Handover {
    /// No fatal excursion raised its alarm before this exposure.
    double start = 0;
    /// If the first one does so by `until`, a strike came at most `window` hours before it began.
    double window = 0;
    double until = 0;
  };

  SkipEngine(const Memory& memory, Decoders& decoders, const StreamKey& key, double horizon,
             StopToken stop);

  Ending trial() { return trial(Handover{}); }
  Ending trial(Handover handover);
  /// A trial whose first crowded candidate comes at that exposure, with no fatal one before it.
  /// Nothing if that is `limit` hours or more from the start.
  std::optional<Ending> trial_from_crowded(double exposure, double limit);

  /// Candidates and strikes so far: a measure of work that does not depend on the machine.
  std::uint64_t steps() const { return steps_; }
  /// The exposure that the latest trial has reached.
  double exposure() const { return exposure_; }
  /// Makes a trial throw Interrupted soon after steps() passes `steps`.
  void limit_steps(std::uint64_t steps) { step_limit_ = steps; }

 private:
  struct Excursion {
    double start = 0;
    double end = 0;
    double alarm = never;
    std::uint32_t errors = 0;  ///< 0 unless it is fatal.
    bool silent = false;
  };
  /// A row whose story is known up to `until`, when it is clean.
  struct Settled {
    std::size_t region;
    std::uint64_t row;
    double until;
  };
  /// How the candidate in hand is known to be crowded.
  struct Crowded {
    double lead = 0;
    /// The exposure that is searched before a strike is found, counting only the vicinities. It is
    /// negative once nothing more is known.
    double strike = -1;
    double vicinity = 0;
  };
  using HitTimes = std::array<double, most_corrected + 1>;

  void step();
  void start_at(double exposure);
  void consider(const Channel& channel, Handover& handover, Ending& ending);
  const Channel* next_candidate(double limit);
  void choose_row(std::size_t region);
  bool place_hits(const Channel& channel, HitTimes& times);
  std::optional<Excursion> plant(const Channel& channel);
  bool stays_dirty(double from, double to, std::uint32_t spared_word);
  Excursion play_out(Excursion excursion, double time, Row::Damage damage);
  Excursion settle(const Excursion& fatal, double strike_window);
  double next_strike(double time);
  Burst any_burst();

  const Memory& memory_;
  Decoders& decoders_;
  double horizon_;
  StopToken stop_;
  Draws draws_;
  Envelope envelope_;
  Clock clock_;
  std::uint64_t steps_ = 0;
  std::uint64_t step_limit_ = ~std::uint64_t{0};

  double exposure_ = 0;
  std::size_t stage_ = 0;
  std::vector<Settled> settled_;

  // The candidate's row.
  std::size_t region_index_ = 0;
  const Region* region_ = nullptr;
  std::uint64_t row_index_ = 0;
  Clock::Passes passes_;
  double strike_gap_ = 0;
  std::optional<Crowded> crowded_;
  Row row_;
};

}  // namespace upsetmc::kernels::memory
