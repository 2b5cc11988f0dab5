#include "models/dram/read/read.hpp"

#include <fmt/core.h>

#include <bit>
#include <span>

#include "base/text.hpp"
#include "kernels/code/code.hpp"
#include "models/dram/fault_names.hpp"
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

/// The greatest distance that a code can have with the check bits of so many chips.
std::uint64_t greatest_distance(const kernel::Code& code, const kernel::Geometry& geometry,
                                std::uint64_t check_chips) {
  if (code.symbols) return check_chips + 1;
  if (check_chips == 0) return 1;
  const auto data_bits =
      static_cast<std::uint32_t>((geometry.chips - check_chips) * geometry.device_width);
  const std::uint64_t check_bits = check_chips * geometry.device_width;
  const std::uint64_t for_sec = kernels::code::hamming(data_bits, false).check_bits;
  return check_bits < for_sec ? 2 : check_bits == for_sec ? 3 : 4;
}

/// Sets what the code detects, and says why if the check chips cannot give the code.
std::string read_detection(const study::Table& table, const kernel::Geometry& geometry,
                           std::uint64_t study_version, kernel::Code& code) {
  const std::uint64_t spare_chips = geometry.chips - std::bit_floor(geometry.chips);
  const std::uint64_t check_chips =
      table.get("check_chips", std::to_string(spare_chips)).count(0, geometry.chips - 1);
  const std::uint64_t distance = greatest_distance(code, geometry, check_chips);
  if (study_version > 1 && code.corrects + code.detects >= distance) code.detects = code.corrects;
  code.detects = static_cast<unsigned>(
      table.get("detects", std::to_string(code.detects)).count(code.corrects, code.corrects + 1));
  if (code.corrects + code.detects < distance) return "";

  const bool corrects = 2 * std::uint64_t{code.corrects} < distance;
  const auto chips = [](std::uint64_t count) {
    return fmt::format("{} {}", count, count == 1 ? "chip" : "chips");
  };
  std::string claim =
      corrects ? fmt::format("detects {} wrong bits", code.detects) : "corrects a bit";
  if (code.corrects == 0) claim = "detects a wrong bit";
  if (code.symbols) {
    claim = corrects ? fmt::format("corrects {} and detects {}, which takes {} check symbols",
                                   chips(code.corrects), code.detects, code.corrects + code.detects)
                     : fmt::format("corrects {}, which takes {} check symbols",
                                   chips(code.corrects), 2 * code.corrects);
  }
  return fmt::format("with check bits in {} of {}, no code exists that {}", chips(check_chips),
                     geometry.chips, claim);
}

kernel::Code read_ecc(const study::Table& table, const kernel::Geometry& geometry) {
  constexpr std::array<kernel::Code, 4> codes = {
      {{false, 0, 0}, {false, 1, 2}, {true, 1, 2}, {true, 2, 3}}};
  const study::Value ecc = table.at("ecc", "\"chipkill\"");
  const kernel::Code code = codes.at(ecc.choice({"none", "secded", "chipkill", "double-chipkill"}));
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

CountedDesign read_counted(model::Input& input) {
  const study::Value dram = input.model();
  const study::Table table = dram.table(
      {"modules", "ranks", "chips", "device_width", "banks", "rows", "columns", "ecc",
       "check_chips", "detects", "scrub_interval", "transient_fit", "permanent_fit", "fit_factor"});
  Fleet fleet;
  fleet.modules = table.get("modules", "1").count(1, most_modules);
  fleet.geometry = read_geometry(table);
  fleet.code = read_ecc(table, fleet.geometry);
  const std::string impossible =
      read_detection(table, fleet.geometry, input.study_version(), fleet.code);
  if (!impossible.empty()) {
    input.warn(table.at("ecc", "").origin(),
               impossible + "; it is modelled as given (see dram.check_chips)");
  }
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
  return {fleet, impossible};
}

}  // namespace upsetmc::dram
