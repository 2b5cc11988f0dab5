#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "kernels/core/block.hpp"

namespace upsetmc::model {

/// The quantiles of the uncertain inputs. Each input's range is cut into as many equally likely
/// strata as there are samples, and each sample takes a random point of a stratum of its own.
/// An input's quantiles follow from the stream and its name alone. Safe from several threads.
class LatinHypercube {
 public:
  LatinHypercube(const kernels::StreamKey& stream, std::size_t samples)
      : stream_(stream), samples_(samples) {}

  std::size_t samples() const { return samples_; }
  /// Strictly between 0 and 1.
  double quantile(const std::string& input, std::size_t sample);
  /// The quantiles of each input that has been asked for.
  std::map<std::string, std::vector<double>> inputs() const;

 private:
  std::vector<double> draw(const std::string& input) const;

  kernels::StreamKey stream_;
  std::size_t samples_;
  mutable std::mutex guard_;
  std::map<std::string, std::vector<double>> inputs_;
};

}  // namespace upsetmc::model
