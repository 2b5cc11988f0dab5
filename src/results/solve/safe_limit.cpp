#include "results/solve/safe_limit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upsetmc::solve {
namespace {

/// The greatest min(p, q) that is tried. The key then meets the period at that many phases, and the
/// measure is within about 1 / (3 * phases) of its mean over all phases.
constexpr int most_phases = 16;
constexpr double widest_margin = 0.5 / most_phases;
/// A smaller jump is taken for rounding error.
constexpr double least_jump = 1e-6;
constexpr int most_rounds = 200;

/// The fractions of `period` that lie nearest to `edge` on its safe side.
void add_fractions(double period, double edge, bool upper, std::vector<double>& values) {
  const bool below_period = edge <= period;
  const double ratio = below_period ? period / edge : edge / period;
  // The larger of p and q moves away from the edge in this direction.
  const int direction = below_period == upper ? 1 : -1;
  for (int phases = 1; phases <= most_phases; ++phases) {
    // The fewer the phases the larger the jump, and the further from the edge it may matter.
    const int reach = std::max(6, 48 / phases);
    for (int step = 0; step <= reach; ++step) {
      const double larger = std::round(phases * ratio) + direction * step;
      if (larger < 1 || larger > 1e15) break;
      if (std::gcd(static_cast<long long>(larger), phases) != 1) continue;
      values.push_back(below_period ? period * phases / larger : period * larger / phases);
    }
  }
}

/// The samples from the safe end on.
std::vector<Sample> from_safe_end(const Tried& tried, bool upper) {
  std::vector<Sample> samples;
  for (const auto& [value, measured] : tried) {
    if (measured) samples.push_back({value, *measured});
  }
  if (!upper) std::reverse(samples.begin(), samples.end());
  return samples;
}

/// The samples before the first that misses `aim`, once the fractions next to them are tried.
std::vector<Sample> safe_side(const Measuring& measuring, const Tried& tried, const Target& aim,
                              const Resonances& resonances) {
  const bool upper = resonances.upper;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<Sample> samples = from_safe_end(tried, upper);
    const auto miss = std::ranges::find_if(
        samples, [&](const Sample& sample) { return !aim.met_by(sample.measured); });
    if (miss == samples.begin() || miss == samples.end() || miss->value == 0) return {};
    const double edge = miss->value;
    std::vector<double> values;
    for (const double period : resonances.periods) add_fractions(period, edge, upper, values);
    for (const double step : resonances.round_steps) {
      values.push_back(step * (upper ? std::ceil(edge / step - 1) : std::floor(edge / step + 1)));
    }
    const std::size_t before = tried.size();
    for (const double value : values) {
      if (value > 0 && (value < edge) == upper) measuring(value);
    }
    if (tried.size() > before) continue;
    samples.erase(miss, samples.end());
    return samples;
  }
  return {};
}

/// How much better than an earlier sample any is, as a share, where the measure nears the bound.
double largest_jump(const std::vector<Sample>& samples, const Target& target) {
  double worst = 0;
  double jump = 0;
  for (const Sample& sample : samples) {
    const double used =
        target.at_least ? target.bound / sample.measured : sample.measured / target.bound;
    worst = std::max(worst, used);
    jump = std::max(jump, worst - used);
  }
  return jump;
}

}  // namespace

std::vector<double> simplest_fractions(std::span<const double> periods) {
  constexpr int largest = 4;
  std::vector<double> values;
  for (const double period : periods) {
    for (int p = 1; p <= largest; ++p) {
      for (int q = 1; q <= largest; ++q) {
        if (std::gcd(p, q) == 1) values.push_back(period * p / q);
      }
    }
  }
  return values;
}

std::optional<SafeLimit> safe_limit(const Measuring& measuring, const Tried& tried,
                                    const Target& target, const Resonances& resonances) {
  std::vector<Sample> safe = safe_side(measuring, tried, target, resonances);
  if (safe.empty()) return std::nullopt;
  const double jump = largest_jump(safe, target);
  if (jump < least_jump) return SafeLimit{safe.back(), true};

  Target aim = target;
  aim.bound *= 1 + (target.at_least ? 1 : -1) * std::min(jump, widest_margin);
  safe = safe_side(measuring, tried, aim, resonances);
  if (safe.empty()) return std::nullopt;
  for (const double step : resonances.round_steps) {
    for (auto sample = safe.rbegin(); sample != safe.rend(); ++sample) {
      if (std::abs(sample->value / safe.back().value - 1) > 0.02) break;
      if (std::abs(std::remainder(sample->value / step, 1)) < 1e-9) return SafeLimit{*sample};
    }
  }
  return SafeLimit{safe.back()};
}

}  // namespace upsetmc::solve
