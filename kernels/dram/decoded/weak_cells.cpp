#include "kernels/dram/decoded/weak_cells.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::kernels::dram::decoded {

WeakCells::WeakCells(double probability, std::uint32_t chips, std::uint32_t cells,
                     std::uint32_t harmful)
    : chips_(chips), binomial_{std::exp(cells * std::log1p(-probability))} {
  constexpr double negligible = 1e-17;
  for (std::uint32_t weak = 1; weak <= cells; ++weak) {
    const double chance =
        binomial_.back() * probability / (1 - probability) * (cells + 1 - weak) / weak;
    if (chance <= (weak > harmful ? negligible * binomial_[harmful] : 0)) break;
    binomial_.push_back(chance);
  }
  harm_.resize(chips * binomial_.size());
}

double WeakCells::condition(std::uint32_t needed) {
  needed_ = needed;
  const std::size_t stride = needed + 1;
  enough_.assign((chips_ + 1) * stride, 0);
  enough_[chips_ * stride] = 1;
  for (std::uint32_t chip = chips_; chip-- > 0;) {
    const double* const later = &enough_[(chip + 1) * stride];
    for (std::uint32_t goal = 0; goal <= needed; ++goal) {
      double sum = 0;
      for (std::size_t weak = 0; weak <= most(); ++weak) {
        sum += binomial_[weak] * later[still_needed(goal, harm(chip, weak))];
      }
      enough_[chip * stride + goal] = sum;
    }
  }
  return needed == 0 ? 1 : std::min(1.0, enough_[needed]);
}

}  // namespace upsetmc::kernels::dram::decoded
