#include "models/circuit/read/formats/liberty.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/liberty_behaviour.hpp"
#include "models/circuit/read/formats/liberty_function.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

/// A cell of a reduced library says where it first stood.
Origin origin_of(const LibertyGroup& cell, const std::string& file) {
  const auto line = small_integer(cell.attribute("source_line").value_or(""));
  return {std::string(cell.attribute("source_file").value_or(file)),
          line ? static_cast<std::size_t>(*line) : cell.line};
}

double read_area(const LibertyGroup& cell, const Origin& origin) {
  const std::string_view text = cell.attribute("area").value_or("0");
  double area = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), area);
  const bool in_range = area == 0 || (area >= 1e-30 && area <= 1e30);
  if (error != std::errc() || end != text.data() + text.size() || !in_range) {
    throw InputError(
        origin, fmt::format("cell {} has the area {}", in_quotes(cell.names[0]), in_quotes(text)),
        "give a number that is not negative, such as 3.75");
  }
  return area;
}

bool is_nand2(const LibraryCell& cell) {
  const CellType& type = cell.type;
  if (!cell.unsupported.empty() || type.storage || type.inputs != 2 || type.outputs.size() != 1) {
    return false;
  }
  const auto at = [&](std::uint8_t a, std::uint8_t b) {
    return type.outputs[0].evaluate(std::array{a, b});
  };
  return at(0, 0) && at(0, 1) && at(1, 0) && !at(1, 1);
}

}  // namespace

std::optional<bool> supply_level(std::string_view pin) {
  const std::string name = ascii_lower(pin);
  for (const std::string_view start : {"vdd", "vcc", "vpwr", "vpb", "vnw"}) {
    if (name.starts_with(start)) return true;
  }
  for (const std::string_view start : {"vss", "gnd", "vgnd", "vnb", "vpw"}) {
    if (name.starts_with(start)) return false;
  }
  return std::nullopt;
}

Library parse_liberty(std::string_view text, const std::string& file) {
  Library library;
  for (const LibertyGroup& group : parse_liberty_cells(text, file)) {
    const Origin origin = origin_of(group, file);
    if (group.names.size() != 1) {
      throw InputError(origin, "a cell needs one name", "write cell (NAME) { ... }");
    }
    LibraryCell cell{{std::string(group.names[0]), read_area(group, origin), true}};
    cell.file = origin.source;
    cell.line = origin.line;
    try {
      read_behaviour(group, cell);
    } catch (const UnsupportedCell& reason) {
      cell.unsupported = reason.what();
    }
    const auto [known, added] = library.cells.try_emplace(cell.type.name, cell);
    if (!added) {
      const LibraryCell& first = known->second;
      throw InputError(
          origin,
          fmt::format("cell {} is also defined on line {}{}", in_quotes(cell.type.name), first.line,
                      first.file == cell.file ? "" : " of " + printable(first.file)),
          "keep one of the two");
    }
  }
  if (library.cells.empty()) {
    throw InputError({file}, "the library has no cells", "name a Liberty (.lib) file");
  }
  std::optional<std::pair<bool, double>> yardstick;
  for (const auto& [name, cell] : library.cells) {
    library.largest_area = std::max(library.largest_area, cell.type.area);
    const std::pair rank(!is_nand2(cell), cell.type.area);
    if (cell.type.area > 0 && (!yardstick || rank < *yardstick)) yardstick = rank;
  }
  if (yardstick) library.transistor_area = yardstick->second / nand2_transistors;
  return library;
}

}  // namespace upsetmc::circuit
