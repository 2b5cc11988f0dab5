#pragma once

#include <array>
#include <vector>

#include "models/memory/design.hpp"
#include "models/memory/exact/lobatto.hpp"

namespace upsetmc::memory {

/// Where times fall in a repeating rate profile. A phase is a time within one repetition.
class Timeline {
 public:
  /// A stretch of time: part of one segment, and unless `within_one`, the whole segments that
  /// follow it and part of another.
  struct Window {
    std::size_t first = 0;
    double head = 0;  ///< Hours in the first segment.
    bool within_one = true;
    double wraps = 0;  ///< How often it passes the profile's end.
    std::size_t last = 0;
    double tail = 0;  ///< Hours in the last segment.
  };

  explicit Timeline(const Memory& memory);

  const std::vector<Segment>& segments() const { return profile_.segments(); }
  Hours length() const { return starts_.back(); }
  /// Of a segment, or the length for the one after the last.
  Hours start(std::size_t segment) const { return starts_[segment]; }
  /// The time may be negative.
  Hours phase(Hours time) const;
  Hours left_in_segment(Hours time) const;
  Window window(Hours start, Hours length) const;
  /// The integral of the factor.
  double exposure(const Window& window) const;
  /// How long after `time` each of the next changes of rate comes: those within `reach`, but no
  /// more than `most`.
  std::vector<Hours> changes_after(Hours time, Hours reach, std::size_t most) const;

 private:
  std::size_t segment_at(Hours phase, std::size_t& hint) const;

  kernels::memory::Profile profile_;
  std::vector<Hours> starts_{0};
  std::vector<Hours> exposures_{0};
  /// Where the latest window began and ended. The next one is usually close.
  mutable std::array<std::size_t, 2> hints_{};
};

}  // namespace upsetmc::memory
