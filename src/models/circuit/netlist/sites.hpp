#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace upsetmc::circuit {

/// Numbers the things that can be hit. A plain cell is one site. A tripled cell is four: its three
/// copies and then its voter.
class Sites {
 public:
  static constexpr std::size_t voter = 3;

  explicit Sites(const std::vector<bool>& tripled) {
    first_.reserve(tripled.size() + 1);
    for (const bool three : tripled) first_.push_back(first_.back() + (three ? 4 : 1));
  }

  std::size_t count() const { return first_.back(); }
  std::uint32_t first_of(std::size_t cell) const { return first_[cell]; }
  bool is_tripled(std::size_t cell) const { return first_[cell + 1] - first_[cell] > 1; }
  std::uint32_t copies_of(std::size_t cell) const { return is_tripled(cell) ? 3 : 1; }
  std::size_t tripled_cells() const { return (count() - (first_.size() - 1)) / 3; }

  std::size_t cell_of(std::size_t site) const {
    const auto after = std::upper_bound(first_.begin(), first_.end(), site);
    return static_cast<std::size_t>(after - first_.begin()) - 1;
  }
  bool is_voter(std::size_t site) const { return site - first_[cell_of(site)] == voter; }

 private:
  std::vector<std::uint32_t> first_{0};
};

}  // namespace upsetmc::circuit
