#include "models/fit/exact/crossover.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

namespace upsetmc::fit {
namespace {

constexpr double log_step = 1.25;       // A factor of 3.5.
constexpr double widest_log_span = 92;  // A factor of 1e40 either way.

}  // namespace

std::optional<double> crossover_factor(const ProtectedMemory& cheaper,
                                       const ProtectedMemory& costlier, double extra_logic_fit,
                                       CrossoverKey varied) {
  // Positive where the costlier logic wins. Against the log of the factor it is nearly a line.
  const auto lead = [&](double log_factor) -> std::optional<double> {
    const auto weak = cheaper.fit(varied, std::exp(log_factor));
    const auto strong = costlier.fit(varied, std::exp(log_factor));
    if (!weak || !strong || costlier.is_hopeless(*strong)) return std::nullopt;
    return std::clamp(std::log(*weak / (extra_logic_fit + *strong)), -1e3, 1e3);
  };
  const auto words = [&](double log_factor) { return cheaper.words(std::exp(log_factor)); };

  // No code can repay its logic while the whole memory fails less often than that logic does.
  double low = 0;
  while (cheaper.fit(varied, std::exp(low)).value_or(0) >= extra_logic_fit &&
         low > -widest_log_span) {
    if (varied == CrossoverKey::size && words(low) == words(-widest_log_span)) break;
    low -= log_step;
  }
  std::optional<double> at_low = lead(low);
  if (!at_low) return std::nullopt;
  if (*at_low >= 0) return std::exp(low);

  // Halving the step at the edge of the supported range finds a crossover that lies just inside.
  for (double step = log_step; step > 1e-3 && low < widest_log_span;) {
    const double high = low + step;
    const std::optional<double> at_high = lead(high);
    if (!at_high) {
      step /= 2;
    } else if (*at_high < 0) {
      low = high;
      at_low = at_high;
    } else {
      const auto close = [&](double a, double b) {
        return b - a < 1e-12 || (varied == CrossoverKey::size && words(b) - words(a) <= 1);
      };
      std::uintmax_t iterations = 200;
      const auto bracket = boost::math::tools::toms748_solve(
          [&](double log_factor) { return lead(log_factor).value_or(*at_high); }, low, high,
          at_low.value_or(0), *at_high, close, iterations);
      return std::exp(bracket.second);
    }
  }
  return std::nullopt;
}

}  // namespace upsetmc::fit
