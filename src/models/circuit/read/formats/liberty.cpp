#include "models/circuit/read/formats/liberty.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/liberty_function.hpp"
#include "models/circuit/read/formats/liberty_syntax.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_library_pins = 1000;

/// Builds one formula of a cell. `flip_flop` is the cell's `ff` group, or null.
class FormulaBuilder {
 public:
  FormulaBuilder(const LibraryCell& cell, const LibertyGroup* flip_flop)
      : cell_(cell), flip_flop_(flip_flop), formula_(cell.type.inputs) {}

  Formula output(std::string_view function) {
    formula_.result = expression(function);
    return std::move(formula_);
  }

  /// A set or reset that is active at the clock edge overrides the data.
  Formula next_state(std::string_view function) {
    formula_.result = forced(expression(function), false);
    return std::move(formula_);
  }

 private:
  Literal pin(std::string_view name) const {
    for (std::size_t i = 0; i < cell_.type.inputs; ++i) {
      if (cell_.pins[i] == name) return Formula::pin(i);
    }
    throw UnsupportedCell(fmt::format("reads {}, which is not one of its inputs", in_quotes(name)));
  }

  Literal expression(std::string_view text) {
    return add_liberty_function(text, formula_, [&](std::string_view name) {
      for (std::size_t i = 0; flip_flop_ != nullptr && i < state_variables_.size(); ++i) {
        if (i >= flip_flop_->names.size() || flip_flop_->names[i] != name) continue;
        std::optional<Literal>& variable = state_variables_[i];
        if (!variable) variable = forced(negated(Formula::stored, i == 1), i == 1);
        return *variable;
      }
      return pin(name);
    });
  }

  Literal control(std::string_view attribute) {
    const std::optional<std::string_view> text = flip_flop_->attribute(attribute);
    if (!text) return Formula::low;
    return add_liberty_function(*text, formula_, [&](std::string_view name) { return pin(name); });
  }

  /// `value`, unless clear or preset is active. They swap roles for the `inverse` state variable.
  Literal forced(Literal value, bool inverse) {
    const Literal to_low = control(inverse ? "preset" : "clear");
    const Literal to_high = control(inverse ? "clear" : "preset");
    const bool both = to_low != Formula::low && to_high != Formula::low;
    const std::string_view first = flip_flop_->attribute("clear_preset_var1").value_or("L");
    const std::string_view opposite = first == "H" ? "L" : "H";
    const std::string_view when_both =
        inverse ? flip_flop_->attribute("clear_preset_var2").value_or(opposite) : first;
    if (both && when_both == "H") {
      return formula_.any({to_high, formula_.all({negated(to_low), value})});
    }
    if (both && when_both == "T") throw UnsupportedCell("toggles when both set and reset");
    const Literal low_wins = formula_.all({negated(to_low), formula_.any({to_high, value})});
    if (!both || when_both != "N") return low_wins;
    return formula_.any(
        {low_wins, formula_.all({to_low, to_high, negated(Formula::stored, inverse)})});
  }

  const LibraryCell& cell_;
  const LibertyGroup* flip_flop_;
  Formula formula_;
  std::array<std::optional<Literal>, 2> state_variables_;
};

Storage read_storage(const LibraryCell& cell, const LibertyGroup& flip_flop) {
  const std::optional<std::string_view> next = flip_flop.attribute("next_state");
  const std::optional<std::string_view> clocked_on = flip_flop.attribute("clocked_on");
  if (!next || !clocked_on)
    throw UnsupportedCell("has an ff group without next_state or clocked_on");
  const Formula clock = FormulaBuilder(cell, nullptr).output(*clocked_on);
  const std::vector<std::uint32_t> clock_pins = clock.pins_read();
  if (!clock.terms.empty() || clock_pins.size() != 1 || flip_flop.attribute("clocked_on_also")) {
    throw UnsupportedCell("is not clocked by one edge of one pin");
  }
  Storage storage{FormulaBuilder(cell, &flip_flop).next_state(*next), clock_pins[0],
                  is_negated(clock.result),
                  flip_flop.attribute("clear") || flip_flop.attribute("preset")};
  const auto reads_clock = [&](const Formula& formula) {
    const std::vector<std::uint32_t> read = formula.pins_read();
    return std::binary_search(read.begin(), read.end(), clock_pins[0]);
  };
  if (reads_clock(storage.next) ||
      std::any_of(cell.type.outputs.begin(), cell.type.outputs.end(), reads_clock)) {
    throw UnsupportedCell("reads its clock as data");
  }
  return storage;
}

/// The cell's `ff` group, if it has one.
const LibertyGroup* find_flip_flop(const LibertyGroup& cell) {
  const LibertyGroup* flip_flop = nullptr;
  for (const LibertyGroup& group : cell.groups) {
    if (group.kind == "latch" || group.kind == "latch_bank") {
      throw UnsupportedCell("is a level-sensitive latch");
    }
    if (group.kind == "statetable") throw UnsupportedCell("is described by a state table");
    if (group.kind == "bus" || group.kind == "bundle") throw UnsupportedCell("has bus pins");
    if (group.kind == "ff_bank" || (group.kind == "ff" && flip_flop != nullptr)) {
      throw UnsupportedCell("stores several bits");
    }
    if (group.kind == "ff") flip_flop = &group;
  }
  return flip_flop;
}

void read_behaviour(const LibertyGroup& group, LibraryCell& cell) {
  const LibertyGroup* flip_flop = find_flip_flop(group);
  std::vector<std::pair<std::string_view, std::string_view>> functions;
  for (const LibertyGroup& pins : group.groups) {
    const std::string_view direction = pins.attribute("direction").value_or("");
    for (const std::string_view name : pins.names) {
      if (pins.kind == "pg_pin") cell.supply_pins.emplace_back(name);
      if (pins.kind != "pin" || direction == "internal") continue;
      const std::optional<std::string_view> function = pins.attribute("function");
      if (direction == "input") {
        cell.pins.emplace_back(name);
      } else if (direction == "inout" || pins.attribute("three_state")) {
        throw UnsupportedCell(fmt::format("has the three-state pin {}", in_quotes(name)));
      } else if (function) {
        functions.emplace_back(name, *function);
      } else {
        throw UnsupportedCell(fmt::format("gives no function for pin {}", in_quotes(name)));
      }
    }
  }
  if (cell.pins.size() + functions.size() > most_library_pins) {
    throw UnsupportedCell(fmt::format("has more than {} pins", most_library_pins));
  }
  cell.type.inputs = cell.pins.size();
  for (const auto& [name, function] : functions) {
    cell.type.outputs.push_back(FormulaBuilder(cell, flip_flop).output(function));
    cell.pins.emplace_back(name);
  }
  if (flip_flop != nullptr) cell.type.storage = read_storage(cell, *flip_flop);
}

double read_area(const LibertyGroup& cell, const std::string& file) {
  const std::string_view text = cell.attribute("area").value_or("0");
  double area = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), area);
  const bool in_range = area == 0 || (area >= 1e-30 && area <= 1e30);
  if (error != std::errc() || end != text.data() + text.size() || !in_range) {
    throw InputError(
        {file, cell.line},
        fmt::format("cell {} has the area {}", in_quotes(cell.names[0]), in_quotes(text)),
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

Library parse_liberty(std::string_view text, const std::string& file) {
  Library library{file};
  for (const LibertyGroup& group : parse_liberty_cells(text, file)) {
    if (group.names.size() != 1) {
      throw InputError({file, group.line}, "a cell needs one name", "write cell (NAME) { ... }");
    }
    LibraryCell cell{{std::string(group.names[0]), read_area(group, file), true}};
    cell.line = group.line;
    try {
      read_behaviour(group, cell);
    } catch (const UnsupportedCell& reason) {
      cell.unsupported = reason.what();
    }
    const auto [known, added] = library.cells.try_emplace(cell.type.name, cell);
    if (!added) {
      throw InputError({file, group.line},
                       fmt::format("cell {} is also defined on line {}", in_quotes(cell.type.name),
                                   known->second.line),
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
