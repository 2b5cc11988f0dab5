#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/system/outcome.hpp"

// What the trials of an availability study record of the mission. The counters follow those of the
// components, and their numbers are in result files.
namespace upsetmc::kernels::system {

/// The system's state is counted at so many moments of the mission.
inline constexpr std::size_t moments = 200;
/// One lies in each equal part of the mission, at a place that no schedule of tests keeps in step
/// with.
double moment_hours(std::size_t index, double mission_hours);

/// Follows the outages of one block's trials.
class DowntimeRecorder {
 public:
  DowntimeRecorder(const Tree& tree, Tally& tally);

  /// The system is `down`, or not, from `hours` on. The first call of a trial is at 0.
  void note(double hours, bool down) {
    if (down != down_ && hours < tally_.mission_hours) turn(hours);
  }
  void end_trial();
  void end_block();

 private:
  void turn(double hours);

  Tally& tally_;
  std::size_t first_counter_;
  std::array<double, 4> sums_{};
  bool down_ = false;
  double down_since_ = 0;
  double down_hours_ = 0;
  std::uint64_t outages_ = 0;
};

/// Those counters, read back.
struct Downtime {
  struct Sums {
    double values = 0;
    double squares = 0;
  };

  Downtime(const Tree& tree, const Tally& tally);

  std::uint64_t trials_hit = 0;  ///< Those with any outage.
  std::uint64_t down_at_end = 0;
  Sums share;    ///< Of the mission, that a trial spent down.
  Sums outages;  ///< That began after the start.
  std::vector<std::uint64_t> down_at_moment;
};

}  // namespace upsetmc::kernels::system
