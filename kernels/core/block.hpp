#pragma once

#include <atomic>
#include <cstdint>
#include <exception>

namespace upsetmc::kernels {

/// Raise it whenever a kernel turns the same streams into different trials.
inline constexpr std::uint64_t stream_version = 2;

/// In the order of `run.generator`'s choices.
enum class Generator : std::uint8_t { xoshiro, boost };

/// Names a random stream. Nothing in it depends on rank, thread or vector width.
struct StreamKey {
  std::uint64_t seed = 0;
  std::uint64_t case_index = 0;
  std::uint64_t block = 0;
  std::uint64_t substream = 0;
  Generator generator = Generator::xoshiro;

  /// An independent stream of the same block. Branches may be branched again.
  StreamKey branch(std::uint64_t label) const;
};

/// Abandons the block in hand; its tally is thrown away.
class Interrupted : public std::exception {};

/// Lets a slow kernel be stopped. Poll it at least every tenth of a second.
class StopToken {
 public:
  StopToken() = default;
  explicit StopToken(const std::atomic<bool>& flag) : flag_(&flag) {}

  void poll() const {
    if (flag_ != nullptr && flag_->load(std::memory_order_relaxed)) throw Interrupted();
  }

 private:
  const std::atomic<bool>* flag_ = nullptr;
};

/// A run of consecutive trials of one case.
struct Block {
  StreamKey stream;
  std::uint64_t first_trial = 0;
  std::uint64_t trials = 0;  ///< The case's block size, or fewer in its last block.
  StopToken stop;
};

}  // namespace upsetmc::kernels
