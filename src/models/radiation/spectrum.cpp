#include "models/radiation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::radiation {
namespace {

/// Between neighbouring points, in the logarithm.
constexpr double widest_point_gap = 0.012;
constexpr double narrowest_point_gap = 0.001;

/// The table with more points between its rows.
Spectrum refined(std::span<const double> x, std::span<const double> y) {
  Spectrum fine{{x[0]}, {y[0]}};
  for (std::size_t row = 1; row < x.size(); ++row) {
    const double span = std::log(x[row] / x[row - 1]);
    const auto parts = static_cast<int>(std::ceil(span / widest_point_gap));
    const bool power_law = y[row - 1] > 0 && y[row] > 0;
    for (int part = 1; part < parts; ++part) {
      const double done = 1.0 * part / parts;
      const double at = x[row - 1] * std::exp(span * done);
      fine.x.push_back(at);
      fine.flux.push_back(
          power_law ? std::exp(std::lerp(std::log(y[row - 1]), std::log(y[row]), done))
                    : std::lerp(y[row - 1], y[row], (at - x[row - 1]) / (x[row] - x[row - 1])));
    }
    fine.x.push_back(x[row]);
    fine.flux.push_back(y[row]);
  }
  return fine;
}

/// Without the points that lie needlessly close, and never rising, as rounding may make a table.
Spectrum thinned(const Spectrum& fine) {
  Spectrum kept;
  for (std::size_t i = 0; i < fine.x.size(); ++i) {
    const bool inner = i > 0 && i + 1 < fine.x.size();
    if (inner && fine.x[i] < kept.x.back() * (1 + narrowest_point_gap)) continue;
    kept.x.push_back(fine.x[i]);
    kept.flux.push_back(i == 0 ? fine.flux[0] : std::min(fine.flux[i], kept.flux.back()));
  }
  return kept;
}

}  // namespace

double Spectrum::above(double threshold) const {
  if (threshold <= x.front()) return flux.front();
  if (threshold > x.back()) return 0;
  const auto next =
      static_cast<std::size_t>(std::lower_bound(x.begin(), x.end(), threshold) - x.begin());
  const double done = (threshold - x[next - 1]) / (x[next] - x[next - 1]);
  return flux[next - 1] * (1 - done) + flux[next] * done;
}

Spectrum from_integral(std::span<const double> x, std::span<const double> flux) {
  return thinned(refined(x, flux));
}

Spectrum from_differential(std::span<const double> x, std::span<const double> density) {
  const Spectrum fine = refined(x, density);
  Spectrum summed{fine.x, std::vector<double>(fine.x.size())};
  for (std::size_t i = fine.x.size() - 1; i-- > 0;) {
    summed.flux[i] =
        summed.flux[i + 1] + (fine.flux[i] + fine.flux[i + 1]) / 2 * (fine.x[i + 1] - fine.x[i]);
  }
  return thinned(summed);
}

}  // namespace upsetmc::radiation
