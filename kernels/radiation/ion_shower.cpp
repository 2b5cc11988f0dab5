#include "kernels/radiation/ion_shower.hpp"

#include <algorithm>
#include <array>
#include <boost/random/discrete_distribution.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "kernels/core/random.hpp"

namespace upsetmc::kernels::radiation {

/// The directions whose cosine with the box's normal lies between two values.
struct DirectionBand {
  double low = 0;
  double high = 0;
  double longest_chord = 0;
  double largest_shadow = 0;  ///< The most area that the box shows to any of them.
};

namespace {

/// The rate of ions is rounded up to 2^((code - offset) / steps), which a counter holds exactly.
constexpr double codes_per_doubling = 8;
constexpr double code_offset = 4096;

double rate_of_code(double code) { return std::exp2((code - code_offset) / codes_per_doubling); }

double sine_of(double cosine) { return std::sqrt((1 - cosine) * (1 + cosine)); }

/// Halves the band until its longest chord varies little.
void add_direction_bands(const Exposure& box, double low, double high,
                         std::vector<DirectionBand>& bands) {
  const double across = std::numbers::sqrt2 * box.side;
  const auto longest = [&](double flattest, double steepest) {
    return std::min(
        {box.depth / flattest, across / sine_of(steepest), std::hypot(across, box.depth)});
  };
  const bool narrow = longest(low, high) <= 1.1 * std::min(longest(low, low), longest(high, high));
  if (narrow && high - low < 0.2) {
    const double shadow = box.side * box.side * high + across * box.depth * sine_of(low);
    bands.push_back({low, high, longest(low, high), shadow});
    return;
  }
  add_direction_bands(box, low, (low + high) / 2, bands);
  add_direction_bands(box, (low + high) / 2, high, bands);
}

/// The path in the box of an ion that is aimed at the band's largest shadow; 0 if it misses.
double chord_of_ion(const Exposure& box, const DirectionBand& band, Draws& draws) {
  const double cosine = band.low + (band.high - band.low) * draws.uniform();
  const double azimuth = std::numbers::pi / 2 * draws.uniform();
  const double sine = sine_of(cosine);
  const std::array direction{cosine, sine * std::cos(azimuth), sine * std::sin(azimuth)};
  const std::array sides{box.depth, box.side, box.side};
  const double volume = box.depth * box.side * box.side;

  // Each of the three faces that look at the ion takes its part of the shadow.
  double aim = band.largest_shadow * draws.uniform();
  std::size_t face = 0;
  while (face < 3 && (aim -= volume / sides[face] * direction[face]) > 0) ++face;
  if (face == 3) return 0;
  double chord = sides[face] / direction[face];
  for (const std::size_t axis : {(face + 1) % 3, (face + 2) % 3}) {
    chord = std::min(chord, sides[axis] * draws.uniform() / direction[axis]);
  }
  return chord;
}

}  // namespace

double ions_per_hour(const Tally& tally) {
  const std::uint64_t code =
      tally.count(ion_rate_counter) / std::max<std::uint64_t>(tally.trials, 1);
  return code == 0 ? 0 : rate_of_code(static_cast<double>(code));
}

struct IonShower::Bands {
  /// A band of directions, with the ions from `let[bin]` to the next.
  struct Cell {
    std::uint32_t band = 0;
    std::uint32_t bin = 0;
    double reachable = 0;  ///< The share of bits whose threshold any of its ions could reach.
  };

  Exposure exposure;
  std::vector<DirectionBand> directions;
  std::vector<Cell> cells;
  /// One past the cells is an ion that does nothing, which rounds the rate up to its code.
  boost::random::discrete_distribution<std::uint32_t> choose;
  std::uint64_t rate_code = 0;

  double top_of(std::size_t bin) const {
    return exposure.let[std::min(bin + 1, exposure.let.size() - 1)];
  }

  bool upsets(Draws& draws) const {
    const std::size_t chosen = choose(draws);
    if (chosen == cells.size()) return false;
    const Cell& cell = cells[chosen];
    const double chord = chord_of_ion(exposure, directions[cell.band], draws);
    const double let = std::lerp(exposure.let[cell.bin], top_of(cell.bin), draws.uniform());
    const double hazard = -std::log1p(-cell.reachable * draws.uniform());
    const double threshold = exposure.onset + exposure.width * std::pow(hazard, 1 / exposure.shape);
    return let * chord > threshold * exposure.depth;
  }
};

IonShower::IonShower(Exposure exposure) {
  auto bands = std::make_shared<Bands>();
  bands->exposure = std::move(exposure);
  const Exposure& box = bands->exposure;
  add_direction_bands(box, 0, 1, bands->directions);
  std::vector<double> rates;
  for (std::uint32_t index = 0; index < bands->directions.size(); ++index) {
    const DirectionBand& band = bands->directions[index];
    for (std::uint32_t bin = 0; bin < box.let.size(); ++bin) {
      const double flux =
          box.flux_above[bin] - (bin + 1 < box.let.size() ? box.flux_above[bin + 1] : 0);
      const double excess = bands->top_of(bin) * band.longest_chord / box.depth - box.onset;
      if (flux <= 0 || excess <= 0) continue;
      const double reachable = -std::expm1(-std::pow(excess / box.width, box.shape));
      bands->cells.push_back({index, bin, reachable});
      rates.push_back(flux * (band.high - band.low) * band.largest_shadow * reachable);
    }
  }
  const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
  if (total > 0) {
    const double code =
        std::max(std::floor(std::log2(total) * codes_per_doubling) + 1 + code_offset, 1.0);
    bands->rate_code = static_cast<std::uint64_t>(code);
    rates.push_back(std::max(rate_of_code(code) - total, 0.0));
  } else {
    rates.push_back(1);
  }
  bands->choose.param({rates.begin(), rates.end()});
  bands_ = std::move(bands);
}

void IonShower::operator()(const Block& block, Tally& tally) const {
  Draws draws(block.stream);
  std::uint64_t upsets = 0;
  for (std::uint64_t trial = 0; trial < block.trials; ++trial)
    upsets += bands_->upsets(draws) ? 1 : 0;
  tally.trials += block.trials;
  tally.add_count(upset_counter, upsets);
  tally.add_count(ion_rate_counter, block.trials * bands_->rate_code);
}

}  // namespace upsetmc::kernels::radiation
