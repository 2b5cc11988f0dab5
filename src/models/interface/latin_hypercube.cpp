#include "models/interface/latin_hypercube.hpp"

#include <algorithm>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>

#include "base/text.hpp"
#include "kernels/core/random.hpp"

namespace upsetmc::model {

double LatinHypercube::quantile(const std::string& input, std::size_t sample) {
  const std::scoped_lock lock(guard_);
  std::vector<double>& quantiles = inputs_[input];
  if (quantiles.empty()) quantiles = draw(input);
  return quantiles.at(sample);
}

std::map<std::string, std::vector<double>> LatinHypercube::inputs() const {
  const std::scoped_lock lock(guard_);
  return inputs_;
}

std::vector<double> LatinHypercube::draw(const std::string& input) const {
  kernels::StreamKey key = stream_;
  for (const char letter : ascii_lower(input)) key = key.branch(static_cast<unsigned char>(letter));
  kernels::Draws draws(key);
  constexpr double least = 1e-12;
  std::vector<double> quantiles(samples_);
  for (std::size_t stratum = 0; stratum < samples_; ++stratum) {
    const double within = boost::random::uniform_01<double>()(draws);
    const double quantile = (static_cast<double>(stratum) + within) / static_cast<double>(samples_);
    // Fisher and Yates's shuffle, since that of the standard library differs between compilers.
    const auto place = boost::random::uniform_int_distribution<std::size_t>(0, stratum)(draws);
    quantiles[stratum] = quantiles[place];
    quantiles[place] = std::clamp(quantile, least, 1 - least);
  }
  return quantiles;
}

}  // namespace upsetmc::model
