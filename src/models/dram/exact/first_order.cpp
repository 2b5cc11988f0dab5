#include "models/dram/exact/first_order.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <numeric>

#include "results/stats/survival.hpp"

namespace upsetmc::dram {
namespace {

using kernels::dram::is_permanent;
using kernels::dram::kind_count;
using kernels::dram::Mode;
using kernels::dram::mode_of;

/// The chance that faults of these kinds, placed uniformly, cover a common codeword and make
/// different chips or bits of it wrong.
double chance_to_meet(const kernels::dram::Fleet& fleet, std::initializer_list<std::size_t> kinds) {
  const auto& geometry = fleet.geometry;
  const auto width = static_cast<double>(geometry.device_width);
  const double symbols_per_column = fleet.code.symbols ? width / kernels::dram::symbol_bits : 1;
  double chance = 1;
  const auto must_agree = [&](double choices, auto is_confined) {
    const auto confined = std::ranges::count_if(kinds, is_confined, mode_of);
    if (confined > 1) chance /= std::pow(choices, static_cast<double>(confined - 1));
  };
  must_agree(static_cast<double>(geometry.ranks), [](Mode m) { return m <= Mode::multi_bank; });
  must_agree(static_cast<double>(geometry.banks), [](Mode m) { return m <= Mode::bank; });
  must_agree(static_cast<double>(geometry.rows),
             [](Mode m) { return m <= Mode::word || m == Mode::row; });
  must_agree(static_cast<double>(geometry.columns) * std::min(symbols_per_column, 1.0),
             [](Mode m) { return m <= Mode::column; });
  must_agree(std::max(symbols_per_column, 1.0), [](Mode m) { return m == Mode::bit; });

  const double places = static_cast<double>(geometry.chips) * (fleet.code.symbols ? 1 : width);
  for (std::size_t taken = 1; taken < kinds.size(); ++taken) {
    chance *= 1 - static_cast<double>(taken) / places;
  }
  return chance;
}

bool fails_alone(const kernels::dram::Fleet& fleet, std::size_t kind) {
  return fleet.code.corrects == 0 ||
         (!fleet.code.symbols && fleet.geometry.device_width > 1 && mode_of(kind) != Mode::bit);
}

double rate_in_module(const kernels::dram::Fleet& fleet, std::size_t kind) {
  return fleet.chip_rates[kind] * static_cast<double>(fleet.geometry.ranks * fleet.geometry.chips);
}

}  // namespace

FirstOrder::FirstOrder(const kernels::dram::Fleet& fleet)
    : modules_(static_cast<double>(fleet.modules)), scrub_hours_(fleet.scrub_hours) {
  for (std::size_t last = 0; last < kind_count; ++last) add_sets_ending_in(fleet, last);
}

void FirstOrder::add_sets_ending_in(const kernels::dram::Fleet& fleet, std::size_t last) {
  if (fails_alone(fleet, last)) {
    weights_[0][0] += rate_in_module(fleet, last);
    return;
  }
  for (std::size_t second = 0; second < kind_count; ++second) {
    if (fails_alone(fleet, second)) continue;
    const double pair_rate = rate_in_module(fleet, last) * rate_in_module(fleet, second);
    const std::size_t permanent = is_permanent(second) ? 1 : 0;
    if (fleet.code.corrects == 1) {
      weights_[permanent][1 - permanent] += pair_rate * chance_to_meet(fleet, {last, second});
      continue;
    }
    for (std::size_t third = 0; third < kind_count; ++third) {
      const std::size_t both = permanent + (is_permanent(third) ? 1 : 0);
      // The two earlier faults are visited in either order.
      weights_[both][2 - both] += pair_rate * rate_in_module(fleet, third) *
                                  chance_to_meet(fleet, {last, second, third}) / 2;
    }
  }
}

double FirstOrder::cumulative_hazard(double hours) const {
  const double period = std::min(scrub_hours_, hours);
  if (period == 0) return 0;
  const double rest = std::fmod(hours, period);
  const double whole = hours - rest;
  // The integrals of each s^p * (s mod period)^t from 0 to `hours`.
  const double phase = (whole * period + rest * rest) / 2;
  const double phase_squared = (whole * period * period + rest * rest * rest) / 3;
  const double time_by_phase =
      whole * (whole - period) * period / 4 + whole * rest * rest / 2 + phase_squared;
  const auto term = [](double weight, double integral) {
    return weight > 0 ? weight * integral : 0;
  };
  return term(weights_[0][0], hours) + term(weights_[1][0], hours * hours / 2) +
         term(weights_[2][0], hours * hours * hours / 3) + term(weights_[0][1], phase) +
         term(weights_[0][2], phase_squared) + term(weights_[1][1], time_by_phase);
}

double FirstOrder::unreliability(double hours) const {
  return -std::expm1(-modules_ * cumulative_hazard(hours));
}

double FirstOrder::mttf() const {
  constexpr double longest = 1e200;
  double scale = 1e-30;
  while (modules_ * cumulative_hazard(scale) < 1) {
    scale *= 2;
    if (scale > longest) return kernels::never;
  }
  return stats::mean_of_survival(
      [this](double hours) { return std::exp(-modules_ * cumulative_hazard(hours)); },
      {.typical = scale, .tolerance = 1e-6});
}

double module_fault_rate(const kernels::dram::Fleet& fleet) {
  return std::accumulate(fleet.chip_rates.begin(), fleet.chip_rates.end(), 0.0) *
         static_cast<double>(fleet.geometry.ranks * fleet.geometry.chips);
}

}  // namespace upsetmc::dram
