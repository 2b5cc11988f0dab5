#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace upsetmc::kernels::code {

/// The sums of some vectors over GF(2).
class LinearSpan {
 public:
  /// Returns false if the span held it already.
  bool add(std::uint64_t vector) {
    vector = reduced(vector);
    if (vector != 0) basis_.push_back(vector);
    return vector != 0;
  }
  bool contains(std::uint64_t vector) const { return reduced(vector) == 0; }
  std::uint32_t rank() const { return static_cast<std::uint32_t>(basis_.size()); }

 private:
  std::uint64_t reduced(std::uint64_t vector) const {
    for (const std::uint64_t member : basis_) vector = std::min(vector, vector ^ member);
    return vector;
  }

  std::vector<std::uint64_t> basis_;
};

}  // namespace upsetmc::kernels::code
