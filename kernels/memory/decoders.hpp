#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/code/decoder.hpp"
#include "kernels/core/random.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

/// Runs each region's decoder on the words that fail. Copies share their tables but not their
/// scratch space, so each thread needs its own.
class Decoders {
 public:
  /// Without decoders, no failure counts as silent.
  Decoders() = default;
  /// It refers to the memory, and has decoders only if all its regions have a code.
  explicit Decoders(const Memory& memory);

  bool empty() const { return parts_.empty(); }
  /// Whether a word with these wrong bits, which make so many errors, passes for correct.
  bool silent(std::size_t region, std::span<const std::uint32_t> wrong, std::uint32_t errors);
  /// How many of `count` words are silent that each fail by as few wrong bits as they can, placed
  /// at random. This is for the engines that do not place the bits themselves.
  std::uint64_t silent_among(std::size_t region, std::uint64_t count, Draws& draws);

 private:
  struct Part {
    /// Empty where every failure beyond what the code is sure to detect is silent.
    std::optional<code::Decoder> decoder;
    /// Of the smallest failures, where they are few enough to have all been decoded.
    std::optional<double> silent_share;
  };

  const Memory* memory_ = nullptr;
  std::vector<Part> parts_;
};

}  // namespace upsetmc::kernels::memory
