#pragma once

#include <cstdint>
#include <vector>

#include "models/memory/exact/word_history.hpp"

namespace upsetmc::memory {

/// How much work goes into the rows' latest, unfinished windows.
struct Effort {
  std::size_t most_panels = 1024;
  /// A hazard below this needs an absolute accuracy only.
  double least_hazard = 0;
};

/// The hazard of one region under a rate profile. A row's is a sum over its windows, the stretches
/// between its scrub passes: an opening one from time 0, then whole ones, and one still open.
/// Without a patrol, the region counts as one row.
class ProfiledRegion {
 public:
  ProfiledRegion(const Timeline& timeline, const Memory& memory, const Region& region);
  ProfiledRegion(const ProfiledRegion&) = delete;
  ProfiledRegion& operator=(const ProfiledRegion&) = delete;

  double hazard(Hours time, const Effort& effort) const;

  /// False if the scrub passes are so nearly in step with the profile that the periods which were
  /// tabulated say too little about the later ones.
  bool trustworthy() const { return trustworthy_; }
  /// From the second scrub period on, the hazard's rise repeats after so many profiles; 0 if it
  /// does not.
  std::uint64_t profiles_per_repeat() const;
  double hazard_per_profile() const;

 private:
  /// Consecutive scrub periods in which whole windows with the same hazard begin.
  struct Run {
    Hours first_period;
    long double before;
    double each;
  };

  void tabulate_windows();
  void tabulate_periods();
  /// Each sums over rows, and is for one word in each.
  double opening_windows(double rows, std::size_t most_terms) const;
  double whole_windows(Hours first_start, double rows, std::size_t most_terms) const;
  double open_windows(Hours end, Hours shortest, double rows, std::size_t panels,
                      double tolerance) const;
  /// Of the whole windows that begin in so many periods.
  double whole_periods(Hours count) const;
  /// The same from period `first` on, if the rows were spread evenly over each period.
  double spread_periods(Hours first, Hours count) const;
  double integral_of_windows(Hours first_start, Hours width) const;

  const Timeline& timeline_;
  Scrubber scrubber_;
  Hours period_;
  Hours first_scrub_;
  Hours step_;
  double rows_;
  double words_per_row_;
  WordHistory word_;
  RunningIntegral opening_;  ///< Over the end of a window that begins at time 0.
  RunningIntegral whole_;    ///< Over the phase at which a whole window begins.
  double all_opening_ = 0;
  std::vector<Run> runs_;
  Hours tabulated_periods_ = 0;
  long double tabulated_hazard_ = 0;
  bool trustworthy_ = true;
};

}  // namespace upsetmc::memory
