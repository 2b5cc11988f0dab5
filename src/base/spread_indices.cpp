#include "base/spread_indices.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace upsetmc {

std::vector<std::size_t> spread(std::size_t count, std::size_t most) {
  const std::size_t kept = std::min(count, most);
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < kept; ++i) {
    const std::size_t first = i * count / kept;
    const std::size_t choices = (i + 1) * count / kept - first;
    const double turn = std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0);
    indices.push_back(first + static_cast<std::size_t>(turn * static_cast<double>(choices)));
  }
  if (kept > 1) indices.back() = count - 1;
  return indices;
}

}  // namespace upsetmc
