#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "models/code/exact/shares.hpp"

namespace upsetmc::code {

/// Keeps shares_by_wrong_bits() of one code, which is worked out when it is first asked for.
class WeightShares {
 public:
  explicit WeightShares(kernels::code::Code code) : code_(std::move(code)) {}

  /// Has an entry for each number of bits up to `most_weight` or the whole word, and perhaps more.
  std::vector<Shares> up_to(std::uint32_t most_weight) const;

  /// The probabilities of each outcome together with `least` to `most` wrong bits, when each bit is
  /// wrong with probability `rate`. A word may expect up to most_errors / 2 wrong bits.
  Shares under_bit_error_rate(double rate, std::uint32_t least = 0,
                              std::uint32_t most = most_errors) const;

 private:
  kernels::code::Code code_;
  std::unique_ptr<std::mutex> guard_ = std::make_unique<std::mutex>();
  mutable std::vector<Shares> known_;
};

}  // namespace upsetmc::code
