#include "models/dram/read/common_keys.hpp"

#include <fmt/format.h>

#include <span>

#include "base/text.hpp"
#include "models/dram/fault_names.hpp"
#include "models/interface/never.hpp"

namespace upsetmc::dram {
namespace {

constexpr std::uint64_t most_modules = 1'000'000'000'000;
/// Within these, no lifetime or count of scrubs can overflow.
constexpr double least_fit = 1e-15;
constexpr double most_fit = 1e15;
constexpr double shortest_scrub_hours = 1e-9 * hours_per_second;

void read_rates(const study::Value& value, double factor, std::span<double> rates) {
  const study::Table table = by_mode(value);
  for (std::size_t mode = 0; mode < mode_names.size(); ++mode) {
    const auto entry = table.find(mode_names[mode]);
    if (!entry) continue;
    const double given = entry->quantity(study::Dimension::number);
    const double fit = given * factor;
    if (given > 0 && factor > 0 && (fit < least_fit || fit > most_fit)) {
      entry->refuse(fmt::format("{} FIT{} is out of range", readable_number(fit),
                                factor == 1 ? "" : ", after `fit_factor`,"),
                    "give 0, or from 1e-15 to 1e15 FIT for each chip");
    }
    rates[mode] = fit / hours_per_fit;
  }
}

}  // namespace

std::uint64_t read_modules(const study::Table& dram) {
  return dram.get("modules", "1").count(1, most_modules);
}

kernels::dram::Geometry read_geometry(const study::Table& dram, std::uint64_t most_pins,
                                      const kernels::dram::Geometry* defaults) {
  using namespace kernels::dram;
  Geometry geometry;
  const auto read = [&](const char* key, std::uint64_t Geometry::*size, const char* example,
                        std::uint64_t most) {
    const study::Value value = defaults != nullptr ? dram.get(key, std::to_string(defaults->*size))
                                                   : dram.at(key, example);
    geometry.*size = value.count(1, most);
  };
  geometry.ranks = dram.get("ranks", "1").count(1, most_ranks);
  read("chips", &Geometry::chips, "18", most_chips);
  read("device_width", &Geometry::device_width, "4", most_pins);
  read("banks", &Geometry::banks, "8", most_banks);
  read("rows", &Geometry::rows, "16384", most_rows);
  read("columns", &Geometry::columns, "2048", most_columns);
  const std::uint64_t chip_bits =
      geometry.banks * geometry.rows * geometry.columns * geometry.device_width;
  if (chip_bits > most_module_bits / (geometry.ranks * geometry.chips)) {
    dram.value().refuse("one module would hold more than 2^56 bits (8 PiB)",
                        "check the geometry, and give a larger memory as several `modules`");
  }
  return geometry;
}

double read_scrub_hours(const study::Value& interval) {
  if (model::is_never(interval)) return kernels::never;
  const double hours = interval.positive(study::Dimension::duration);
  if (hours < shortest_scrub_hours) interval.refuse("no scrub is that fast", "give 1 ns or more");
  return hours;
}

std::array<double, kernels::dram::kind_count> read_chip_rates(const study::Table& dram) {
  const auto transient = dram.find("transient_fit");
  const auto permanent = dram.find("permanent_fit");
  std::array<double, kernels::dram::kind_count> rates{};
  if (!transient && !permanent) {
    if (dram.find("weak_cells")) return rates;
    dram.value().refuse("no fault rates are given",
                        "add `transient_fit`, `permanent_fit` or both, such as "
                        "permanent_fit = { bit = 18.6, row = 8.2 }");
  }
  const auto given_factor = dram.find("fit_factor");
  const double factor = given_factor ? given_factor->quantity(study::Dimension::number) : 1;
  if (transient) read_rates(*transient, factor, std::span(rates).first(mode_names.size()));
  if (permanent) read_rates(*permanent, factor, std::span(rates).last(mode_names.size()));
  return rates;
}

study::Table by_mode(const study::Value& value) {
  return value.table({"bit", "word", "column", "row", "bank", "multi_bank", "multi_rank"});
}

}  // namespace upsetmc::dram
