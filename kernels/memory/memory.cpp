#include "kernels/memory/memory.hpp"

#include <algorithm>

namespace upsetmc::kernels::memory {

bool Memory::can_fail() const {
  return upset_rate > 0 && std::ranges::any_of(regions, &Region::can_fail);
}

double Memory::strike_rate() const {
  double bits = 0;
  for (const Region& region : regions) bits += region.bits();
  return upset_rate * bits;
}

double Memory::peak_factor() const {
  double peak = 1;
  for (const Segment& segment : profile) peak = std::max(peak, segment.factor);
  return peak;
}

double Memory::mean_burst_length() const {
  double mean = 0;
  for (std::size_t i = 0; i < burst_shares.size(); ++i) {
    mean += static_cast<double>(i + 1) * burst_shares[i];
  }
  return mean;
}

std::uint32_t Memory::burst_length(double uniform) const {
  std::uint32_t length = 1;
  for (; length < burst_shares.size(); ++length) {
    uniform -= burst_shares[length - 1];
    if (uniform < 0) break;
  }
  return length;
}

}  // namespace upsetmc::kernels::memory
