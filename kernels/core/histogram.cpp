#include "kernels/core/histogram.hpp"

#include <algorithm>

namespace upsetmc::kernels {

void Histogram::cover(std::uint64_t lowest, std::uint64_t highest) {
  // Growing by whole octaves keeps the copies rare.
  constexpr std::uint64_t octave = 256;
  const std::uint64_t first = lowest / octave * octave;
  if (window_.empty()) first_ = first;
  if (first < first_) {
    window_.insert(window_.begin(), first_ - first, 0);
    first_ = first;
  }
  if (highest - first_ >= window_.size()) window_.resize((highest / octave + 1) * octave - first_);
}

void Histogram::add(std::uint64_t bin, std::uint64_t count) {
  if (bin == 0) {
    at_start_ += count;
    return;
  }
  cover(bin, bin);
  window_[bin - first_] += count;
}

void Histogram::add_each(std::span<const std::uint64_t> bins, std::uint64_t lowest,
                         std::uint64_t highest) {
  cover(lowest, highest);
  std::uint64_t* const counts = window_.data();
  const std::uint64_t first = first_;
#pragma GCC unroll 4
  for (const std::uint64_t bin : bins) ++counts[bin - first];
}

void Histogram::add(const Histogram& other) {
  at_start_ += other.at_start_;
  if (other.window_.empty()) return;
  cover(other.first_, other.first_ + other.window_.size() - 1);
  std::uint64_t* const counts = window_.data() + (other.first_ - first_);
  for (std::size_t i = 0; i < other.window_.size(); ++i) counts[i] += other.window_[i];
}

std::vector<Histogram::Bin> Histogram::bins() const {
  std::vector<Bin> filled;
  if (at_start_ > 0) filled.push_back({0, at_start_});
  for (std::size_t i = 0; i < window_.size(); ++i) {
    if (window_[i] > 0) filled.push_back({first_ + i, window_[i]});
  }
  return filled;
}

}  // namespace upsetmc::kernels
