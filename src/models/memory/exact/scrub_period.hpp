#pragma once

#include <vector>

#include "models/memory/exact/quadrature.hpp"
#include "models/memory/exact/word_chain.hpp"

namespace upsetmc::memory {

/// A memory under single-bit upsets from a moment when it is clean until its next scrub pass.
class ScrubPeriod {
 public:
  /// `profile` begins at that moment and repeats. One segment is a constant rate.
  ScrubPeriod(const Memory& memory, std::vector<Segment> profile);

  /// -log of the chance that no word has failed.
  double hazard(double hours) const;
  /// The integral of that chance from 0 to `hours`, which may be infinite.
  double area(double hours) const;

 private:
  struct Words {
    double count;
    std::vector<WordChain> chains;    ///< For each segment.
    std::vector<Transition> lead_up;  ///< From the profile's start to each segment's.
    Repeated profiles;
  };

  std::vector<Chances> after(double profiles) const;
  double hazard_in(const std::vector<Chances>& start, std::size_t segment, double hours) const;
  double area_in(double profile, double hours) const;
  double area_of_profiles(double count) const;

  std::vector<Segment> profile_;
  std::vector<double> starts_;  ///< Of each segment, and the end of the last.
  std::vector<Words> regions_;
  Scales scales_;
  double settling_hours_ = 0;  ///< After which each profile is like the one before.
};

}  // namespace upsetmc::memory
