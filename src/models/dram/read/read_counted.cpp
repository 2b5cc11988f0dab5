#include "models/dram/read/read_counted.hpp"

#include <fmt/format.h>

#include <bit>

#include "kernels/code/code.hpp"
#include "models/dram/read/common_keys.hpp"

namespace upsetmc::dram {
namespace {

namespace kernel = kernels::dram;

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
  const study::Value ecc = table.at("ecc", "\"chipkill\", or give code or preset");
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

}  // namespace

CountedDesign read_counted(const study::Table& table, model::Input& input) {
  Fleet fleet;
  fleet.modules = read_modules(table);
  fleet.geometry = read_geometry(table, kernel::most_device_width, nullptr);
  if (!std::has_single_bit(fleet.geometry.device_width)) {
    table.at("device_width", "4")
        .refuse(fmt::format("no chip is {} bits wide", fleet.geometry.device_width),
                "give 1, 2, 4, 8, 16 or 32");
  }
  fleet.code = read_ecc(table, fleet.geometry);
  const std::string impossible =
      read_detection(table, fleet.geometry, input.study_version(), fleet.code);
  if (!impossible.empty()) {
    input.warn(table.at("ecc", "").origin(),
               impossible + "; it is modelled as given (see dram.check_chips)");
  }
  if (const auto scrub = table.find("scrub_interval")) fleet.scrub_hours = read_scrub_hours(*scrub);
  fleet.chip_rates = read_chip_rates(table);
  return {fleet, impossible};
}

}  // namespace upsetmc::dram
