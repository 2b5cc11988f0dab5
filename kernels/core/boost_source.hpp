#pragma once

#include <cstdint>
#include <memory>

#include "kernels/core/block.hpp"

namespace upsetmc::kernels {

/// A stream's variates under Generator::boost: mt19937_64 and Boost.Random's own distributions.
/// It is empty, and false, under the other generator.
class BoostSource {
 public:
  explicit BoostSource(const StreamKey& key);
  BoostSource(const BoostSource& other);
  BoostSource& operator=(const BoostSource& other);
  ~BoostSource();

  explicit operator bool() const { return engine_ != nullptr; }
  /// Each has the range of the member of Draws with the same name.
  std::uint64_t bits();
  double uniform();
  double exponential();
  std::uint64_t below(std::uint64_t bound);

 private:
  struct Engine;

  std::unique_ptr<Engine> engine_;
};

}  // namespace upsetmc::kernels
