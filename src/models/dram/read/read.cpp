#include "models/dram/read/read.hpp"

#include <fmt/core.h>

#include <bit>
#include <span>

#include "base/text.hpp"
#include "models/interface/never.hpp"

namespace upsetmc::dram {
namespace {

namespace kernel = kernels::dram;
using study::Dimension;

constexpr std::uint64_t most_modules = 1'000'000'000'000;
/// Within these, no lifetime or count of scrubs can overflow.
constexpr double least_fit = 1e-15;
constexpr double most_fit = 1e15;
constexpr double shortest_scrub_hours = 1e-9 * hours_per_second;

kernel::Geometry read_geometry(const study::Table& table) {
  kernel::Geometry geometry;
  geometry.ranks = table.get("ranks", "1").count(1, kernel::most_ranks);
  geometry.chips = table.at("chips", "18").count(1, kernel::most_chips);
  const study::Value width = table.at("device_width", "4");
  geometry.device_width = width.count(1, kernel::most_device_width);
  if (!std::has_single_bit(geometry.device_width)) {
    width.refuse(fmt::format("no chip is {} bits wide", geometry.device_width),
                 "give 1, 2, 4, 8, 16 or 32");
  }
  geometry.banks = table.at("banks", "8").count(1, kernel::most_banks);
  geometry.rows = table.at("rows", "16384").count(1, kernel::most_rows);
  geometry.columns = table.at("columns", "2048").count(1, kernel::most_columns);
  const std::uint64_t chip_bits =
      geometry.banks * geometry.rows * geometry.columns * geometry.device_width;
  if (chip_bits > kernel::most_module_bits / (geometry.ranks * geometry.chips)) {
    table.value().refuse("one module would hold more than 2^56 bits (8 PiB)",
                         "check the geometry, and give a larger memory as several `modules`");
  }
  return geometry;
}

kernel::Code read_code(const study::Table& table, const kernel::Geometry& geometry) {
  constexpr std::array<kernel::Code, 4> codes = {
      {{false, 0, 0}, {false, 1, 2}, {true, 1, 2}, {true, 2, 3}}};
  const study::Value ecc = table.at("ecc", "\"chipkill\"");
  kernel::Code code = codes.at(ecc.choice({"none", "secded", "chipkill", "double-chipkill"}));
  if (const auto detects = table.find("detects")) {
    code.detects = static_cast<unsigned>(detects->count(code.corrects, code.corrects + 1));
  }
  const std::uint64_t length = geometry.chips * (code.symbols ? 1 : geometry.device_width);
  if (length <= code.corrects) {
    table.at("chips", "18")
        .refuse(fmt::format("a codeword of {} {} has no room for this code", length,
                            code.symbols ? "symbol(s)" : "bit"),
                "count every chip of a DRAM rank, with those that hold check bits");
  }
  if (code.symbols && geometry.columns * geometry.device_width % kernel::symbol_bits != 0) {
    table.at("columns", "2048")
        .refuse("a row does not hold a whole number of 8-bit symbols",
                fmt::format("give a multiple of {}", kernel::symbol_bits / geometry.device_width));
  }
  return code;
}

void read_rates(const study::Value& value, double factor, std::span<double> rates) {
  const study::Table table =
      value.table({"bit", "word", "column", "row", "bank", "multi_bank", "multi_rank"});
  for (std::size_t mode = 0; mode < kernel::mode_count; ++mode) {
    const auto entry = table.find(mode_names[mode]);
    if (!entry) continue;
    const double given = entry->quantity(Dimension::number);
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

Fleet read_fleet(const study::Value& dram) {
  const study::Table table =
      dram.table({"modules", "ranks", "chips", "device_width", "banks", "rows", "columns", "ecc",
                  "detects", "scrub_interval", "transient_fit", "permanent_fit", "fit_factor"});
  Fleet fleet;
  fleet.modules = table.get("modules", "1").count(1, most_modules);
  fleet.geometry = read_geometry(table);
  fleet.code = read_code(table, fleet.geometry);
  if (const auto scrub = table.find("scrub_interval"); scrub && !model::is_never(*scrub)) {
    fleet.scrub_hours = scrub->positive(Dimension::duration);
    if (fleet.scrub_hours < shortest_scrub_hours) {
      scrub->refuse("no scrub is that fast", "give 1 ns or more");
    }
  }

  const auto transient = table.find("transient_fit");
  const auto permanent = table.find("permanent_fit");
  if (!transient && !permanent) {
    dram.refuse("no fault rates are given",
                "add `transient_fit`, `permanent_fit` or both, such as "
                "permanent_fit = { bit = 18.6, row = 8.2 }");
  }
  const auto given_factor = table.find("fit_factor");
  const double factor = given_factor ? given_factor->quantity(Dimension::number) : 1;
  const std::span<double> rates(fleet.chip_rates);
  if (transient) read_rates(*transient, factor, rates.first(kernel::mode_count));
  if (permanent) read_rates(*permanent, factor, rates.last(kernel::mode_count));
  return fleet;
}

}  // namespace upsetmc::dram
