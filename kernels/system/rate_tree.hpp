#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace upsetmc::kernels::system {

/// Competing rates in a sum tree with four branches a node, so that a choice and a change each cost
/// a logarithm. Sums are formed afresh and cannot drift, however far apart the rates are.
class RateTree {
 public:
  explicit RateTree(std::span<const double> rates) {
    while (leaves_ < rates.size()) leaves_ *= 4;
    sums_.resize(2 * leaves_);
    for (std::size_t i = 0; i < rates.size(); ++i) sums_[leaves_ + i] = rates[i];
    for (std::size_t level = leaves_ / 4; level > 0; level /= 4) {
      for (std::size_t i = level; i < 2 * level; ++i) sums_[i] = sum_below(i);
    }
    initial_ = sums_;
  }

  double total() const { return sums_[1]; }

  /// A clock with a rate above zero, in proportion to that rate.
  std::size_t choose(double uniform) const {
    double rest = uniform * total();
    std::size_t i = 1;
    while (i < leaves_) {
      const double* const below = &sums_[4 * i];
      const double half = below[0] + below[1];
      const std::array<double, 4> starts{0, below[0], half, half + below[2]};
      // A count in place of branches, which would mostly be mispredicted.
      std::size_t branch = static_cast<std::size_t>(rest >= starts[1]) +
                           static_cast<std::size_t>(rest >= starts[2]) +
                           static_cast<std::size_t>(rest >= starts[3]);
      while (below[branch] == 0) --branch;  // Only after rounding at the very end.
      rest -= starts[branch];
      i = 4 * i + branch;
    }
    return i - leaves_;
  }

  void set(std::size_t clock, double rate) {
    std::size_t i = leaves_ + clock;
    if (few_changed()) changed_.push_back(i);
    for (sums_[i] = rate; i > 1; i /= 4) sums_[i / 4] = sum_below(i / 4);
  }

  void reset() {
    if (few_changed()) {
      for (const std::size_t leaf : changed_) {
        for (std::size_t i = leaf; i > 0; i /= 4) sums_[i] = initial_[i];
      }
    } else {
      std::ranges::copy(initial_, sums_.begin());
    }
    changed_.clear();
  }

 private:
  double sum_below(std::size_t i) const {
    return (sums_[4 * i] + sums_[4 * i + 1]) + (sums_[4 * i + 2] + sums_[4 * i + 3]);
  }
  /// Past this, copying the whole tree is cheaper than retracing the changes.
  bool few_changed() const { return changed_.size() < leaves_ / 16; }

  std::size_t leaves_ = 1;
  std::vector<double> sums_;  ///< Node i has the children 4i to 4i + 3; the root is 1.
  std::vector<double> initial_;
  std::vector<std::size_t> changed_;
};

}  // namespace upsetmc::kernels::system
