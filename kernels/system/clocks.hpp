#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>
#include <vector>

namespace upsetmc::kernels::system {

/// Competing rates in a binary sum tree, so that a choice and a change each cost a logarithm. Sums
/// are formed afresh from their halves and cannot drift, however far apart the rates are.
class Clocks {
 public:
  explicit Clocks(std::span<const double> rates)
      : leaves_(std::bit_ceil(rates.size())), sums_(2 * leaves_) {
    for (std::size_t i = 0; i < rates.size(); ++i) sums_[leaves_ + i] = rates[i];
    for (std::size_t i = leaves_; i-- > 1;) sums_[i] = sums_[2 * i] + sums_[2 * i + 1];
    initial_ = sums_;
  }

  double total() const { return sums_[1]; }

  /// A clock with a rate above zero, in proportion to that rate.
  std::size_t choose(double uniform) const {
    double rest = uniform * total();
    std::size_t i = 1;
    while (i < leaves_) {
      const double left = sums_[2 * i];
      // Arithmetic in place of a branch, which would be mispredicted half the time.
      const int right = static_cast<int>(rest >= left) & static_cast<int>(sums_[2 * i + 1] > 0);
      rest -= left * right;
      i = 2 * i + right;
    }
    return i - leaves_;
  }

  void set(std::size_t clock, double rate) {
    std::size_t i = leaves_ + clock;
    if (few_changed()) changed_.push_back(i);
    for (sums_[i] = rate; i > 1; i /= 2) sums_[i / 2] = rate += sums_[i ^ 1U];
  }

  void reset() {
    if (few_changed()) {
      for (const std::size_t leaf : changed_) {
        for (std::size_t i = leaf; i > 0; i /= 2) sums_[i] = initial_[i];
      }
    } else {
      std::ranges::copy(initial_, sums_.begin());
    }
    changed_.clear();
  }

 private:
  /// Past this, copying the whole tree is cheaper than retracing the changes.
  bool few_changed() const { return changed_.size() < leaves_ / 16; }

  std::size_t leaves_;
  std::vector<double> sums_;
  std::vector<double> initial_;
  std::vector<std::size_t> changed_;
};

}  // namespace upsetmc::kernels::system
