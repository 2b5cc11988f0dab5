#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/core/block.hpp"
#include "kernels/core/boost_source.hpp"

namespace upsetmc::kernels {

/// Every stream has this many xoshiro256++ lanes, whatever the vector width.
inline constexpr std::size_t stream_lanes = 16;

/// The lanes of one stream, seeded from its key by Philox. A fill takes one value from each lane
/// in turn, so its length must be a multiple of stream_lanes. Under Generator::boost the lanes lie
/// idle, and every value comes from Boost.Random.
class Stream {
 public:
  explicit Stream(const StreamKey& key);

  void fill_bits(std::span<std::uint64_t> out);
  /// Strictly between 0 and 1.
  void fill_uniform(std::span<double> out);
  /// With mean 1; above 0 and at most 36.8.
  void fill_exponential(std::span<double> out);

  /// Word w of lane l is at [w * stream_lanes + l]. For VectorLanes.
  std::uint64_t* state() { return state_.data(); }
  BoostSource& boost() { return boost_; }

 private:
  alignas(64) std::array<std::uint64_t, 4 * stream_lanes> state_;
  BoostSource boost_;
};

/// One variate at a time from a Stream, for scalar code. Also an engine for Boost.Random.
class Draws {
 public:
  using result_type = std::uint64_t;

  explicit Draws(const StreamKey& key) : stream_(key) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() { return bits(); }

  std::uint64_t bits() {
    if (bits_left_ == 0) {
      if (stream_.boost()) return stream_.boost().bits();
      stream_.fill_bits(bits_);
      bits_left_ = buffered;
    }
    return bits_[--bits_left_];
  }
  /// Strictly between 0 and 1.
  double uniform() {
    if (from_boost()) return stream_.boost().uniform();
    return (static_cast<double>(static_cast<std::int64_t>(bits() >> 12U)) + 0.5) * 0x1p-52;
  }
  double exponential() {
    if (exponentials_left_ == 0) {
      stream_.fill_exponential(exponentials_);
      exponentials_left_ = buffered;
    }
    return exponentials_[--exponentials_left_];
  }
  /// Exactly uniform on [0, bound), by Lemire's multiply and reject.
  std::uint64_t below(std::uint64_t bound) {
    if (from_boost()) return stream_.boost().below(bound);
    for (;;) {
      const auto product = static_cast<__uint128_t>(bits()) * bound;
      const auto low = static_cast<std::uint64_t>(product);
      if (low >= bound || low >= (0 - bound) % bound) {
        return static_cast<std::uint64_t>(product >> 64U);
      }
    }
  }

 private:
  static constexpr std::size_t buffered = 16 * stream_lanes;

  /// Boost's bits are never buffered, so the usual path pays only for the test that bits() makes.
  bool from_boost() { return bits_left_ == 0 && stream_.boost(); }

  Stream stream_;
  alignas(64) std::array<std::uint64_t, buffered> bits_;
  alignas(64) std::array<double, buffered> exponentials_;
  std::size_t bits_left_ = 0;
  std::size_t exponentials_left_ = 0;
};

}  // namespace upsetmc::kernels
