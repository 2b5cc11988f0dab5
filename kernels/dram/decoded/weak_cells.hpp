#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/core/random.hpp"

namespace upsetmc::kernels::dram::decoded {

/// The numbers of weak cells in the chips of a block, given that they could do enough harm.
class WeakCells {
 public:
  /// Larger numbers than those that matter, beside `harmful` of them in one chip, are left out.
  WeakCells(double probability, std::uint32_t chips, std::uint32_t cells, std::uint32_t harmful);

  std::size_t most() const { return binomial_.size() - 1; }
  /// What so many weak cells in a chip could add to the harm. Set them all before condition().
  std::uint32_t& harm(std::uint32_t chip, std::size_t weak) {
    return harm_[chip * binomial_.size() + weak];
  }
  /// Returns the probability that the harm of all the chips comes to `needed` or more.
  double condition(std::uint32_t needed);
  /// Calls `found(chip, weak)` for each chip in turn, under that condition.
  template <class Found>
  void draw(Draws& draws, Found found) const {
    std::uint32_t needed = needed_;
    for (std::uint32_t chip = 0; chip < chips_; ++chip) {
      const std::uint32_t* const harms = &harm_[chip * binomial_.size()];
      const double* const later = &enough_[std::size_t{chip + 1} * (needed_ + 1)];
      double rest = most() > 0 ? draws.uniform() * enough_[chip * (needed_ + 1) + needed] : 0;
      std::uint32_t weak = 0;
      for (; weak < most(); ++weak) {
        rest -= binomial_[weak] * later[still_needed(needed, harms[weak])];
        if (rest < 0) break;
      }
      needed = still_needed(needed, harms[weak]);
      found(chip, weak);
    }
  }

 private:
  static std::uint32_t still_needed(std::uint32_t needed, std::uint32_t harm) {
    return needed > harm ? needed - harm : 0;
  }

  std::uint32_t chips_;
  std::uint32_t needed_ = 0;
  std::vector<double> binomial_;
  std::vector<std::uint32_t> harm_;
  /// By chip and then by harm: the probability that the chips from this one on do that much.
  std::vector<double> enough_;
};

}  // namespace upsetmc::kernels::dram::decoded
