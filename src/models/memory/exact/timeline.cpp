#include "models/memory/exact/timeline.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::memory {

Timeline::Timeline(const Memory& memory) : profile_(memory.profile) {
  for (const Segment& segment : segments()) {
    starts_.push_back(starts_.back() + segment.hours);
    exposures_.push_back(exposures_.back() + segment.hours * segment.factor);
  }
}

Hours Timeline::phase(Hours time) const {
  if (time >= 0 && time < length()) return time;
  if (time >= length() && time < 2 * length()) return time - length();
  const Hours rest = std::fmod(time, length());
  return rest < 0 ? rest + length() : rest;
}

std::size_t Timeline::segment_at(Hours phase, std::size_t& hint) const {
  if (phase < starts_[hint] || phase >= starts_[hint + 1]) {
    const auto next = std::upper_bound(starts_.begin(), starts_.end() - 1, phase);
    hint = static_cast<std::size_t>(next - starts_.begin()) - 1;
  }
  return hint;
}

Hours Timeline::left_in_segment(Hours time) const {
  const Hours at = phase(time);
  return starts_[segment_at(at, hints_[0]) + 1] - at;
}

Timeline::Window Timeline::window(Hours start, Hours length) const {
  const Hours at = phase(start);
  const std::size_t first = segment_at(at, hints_[0]);
  const Hours head = starts_[first + 1] - at;
  if (length <= head) return {first, static_cast<double>(length)};
  const Hours end = starts_[first + 1] + (length - head);
  const Hours end_phase = phase(end);
  const std::size_t last = segment_at(end_phase, hints_[1]);
  return {first, static_cast<double>(head),
          false, std::round(static_cast<double>((end - end_phase) / starts_.back())),
          last,  static_cast<double>(end_phase - starts_[last])};
}

double Timeline::exposure(const Window& window) const {
  const double head = window.head * segments()[window.first].factor;
  if (window.within_one) return head;
  const Hours whole =
      window.wraps * exposures_.back() - exposures_[window.first + 1] + exposures_[window.last];
  return head + static_cast<double>(whole) + window.tail * segments()[window.last].factor;
}

std::vector<Hours> Timeline::changes_after(Hours time, Hours reach, std::size_t most) const {
  std::vector<Hours> waits;
  Hours origin = phase(time);
  for (std::size_t next = segment_at(origin, hints_[0]) + 1; waits.size() < most; ++next) {
    if (starts_[next] - origin >= reach) break;
    waits.push_back(starts_[next] - origin);
    if (next == segments().size()) {
      next = 0;
      origin -= length();
    }
  }
  return waits;
}

}  // namespace upsetmc::memory
