#include "models/circuit/read/formats/liberty_behaviour.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "models/circuit/read/formats/liberty_function.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_library_pins = 1000;

/// Builds one formula of a cell. `storage` is the cell's `ff`, `latch` or `statetable` group, or
/// null.
class FormulaBuilder {
 public:
  FormulaBuilder(const LibraryCell& cell, const LibertyGroup* storage)
      : cell_(cell), storage_(storage), formula_(cell.type.inputs) {
    if (storage == nullptr) return;
    const bool table = storage->kind == "statetable";
    for (std::size_t i = table ? 1 : 0; i < std::min<std::size_t>(storage->names.size(), 2); ++i) {
      state_names_.push_back(trimmed(storage->names[i]));
    }
  }

  Formula output(std::string_view function) {
    formula_.result = expression(function);
    return std::move(formula_);
  }

  /// A set or reset that is active at the clock edge overrides the data.
  Formula next_state(std::string_view function) {
    formula_.result = forced(expression(function), false);
    return std::move(formula_);
  }

  /// What a set or reset makes of the stored bit.
  Formula held_state() {
    formula_.result = forced(Formula::stored, false);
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
      for (std::size_t i = 0; i < state_names_.size(); ++i) {
        if (state_names_[i] != name) continue;
        std::optional<Literal>& variable = state_variables_[i];
        if (!variable) variable = forced(negated(Formula::stored, i == 1), i == 1);
        return *variable;
      }
      return pin(name);
    });
  }

  Literal control(std::string_view attribute) {
    const std::optional<std::string_view> text = storage_->attribute(attribute);
    if (!text) return Formula::low;
    return add_liberty_function(*text, formula_, [&](std::string_view name) { return pin(name); });
  }

  /// `value`, unless clear or preset is active. They swap roles for the `inverse` state variable.
  Literal forced(Literal value, bool inverse) {
    const Literal to_low = control(inverse ? "preset" : "clear");
    const Literal to_high = control(inverse ? "clear" : "preset");
    const bool both = to_low != Formula::low && to_high != Formula::low;
    const std::string_view first = storage_->attribute("clear_preset_var1").value_or("L");
    const std::string_view opposite = first == "H" ? "L" : "H";
    const std::string_view when_both =
        inverse ? storage_->attribute("clear_preset_var2").value_or(opposite) : first;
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
  const LibertyGroup* storage_;
  Formula formula_;
  std::vector<std::string_view> state_names_;  ///< Of the stored bit and of its inverse.
  std::array<std::optional<Literal>, 2> state_variables_;
};

Storage read_flip_flop(const LibraryCell& cell, const LibertyGroup& group) {
  const std::optional<std::string_view> next = group.attribute("next_state");
  const std::optional<std::string_view> clocked_on = group.attribute("clocked_on");
  if (!next || !clocked_on) {
    throw UnsupportedCell("has an ff group without next_state or clocked_on");
  }
  const Formula clock = FormulaBuilder(cell, nullptr).output(*clocked_on);
  const std::vector<std::uint32_t> clock_pins = clock.pins_read();
  if (!clock.terms.empty() || clock_pins.size() != 1 || group.attribute("clocked_on_also")) {
    throw UnsupportedCell("is not clocked by one edge of one pin");
  }
  Storage storage{FormulaBuilder(cell, &group).next_state(*next), clock_pins[0],
                  is_negated(clock.result)};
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

/// A set-reset latch has neither data nor an enable.
Storage read_latch(const LibraryCell& cell, const LibertyGroup& group) {
  const std::optional<std::string_view> data = group.attribute("data_in");
  const std::optional<std::string_view> enable = group.attribute("enable");
  if (data.has_value() != enable.has_value() || group.attribute("enable_also")) {
    throw UnsupportedCell("has a latch group without exactly one data_in and one enable");
  }
  return {.next = FormulaBuilder(cell, &group).next_state(data.value_or("0")),
          .enable = FormulaBuilder(cell, nullptr).output(enable.value_or("0"))};
}

/// A table of levels for one stored bit, as clock-gate cells have, is a latch. It is open where no
/// row says N, for "no change", and its data are 1 where a row says H.
Storage read_state_table(const LibraryCell& cell, const LibertyGroup& group) {
  const auto refuse = [] { throw UnsupportedCell("has a state table that is no plain latch"); };
  std::vector<std::string_view> inputs, bits, words;
  if (group.names.size() == 2) {
    split_words(group.names[0], inputs);
    split_words(group.names[1], bits);
  }
  split_words(group.attribute("table").value_or(""), words, ":,\\");
  const std::size_t width = inputs.size() + 2;
  constexpr std::size_t most_rows = 256;
  if (bits.size() != 1 || words.size() % width != 0 || words.size() / width > most_rows) refuse();
  std::string high = "0", unchanged = "0";
  for (std::size_t row = 0; row < words.size(); row += width) {
    std::string product = "1";
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const std::string_view level = words[row + i];
      if (level != "L" && level != "H" && level != "-") refuse();
      if (level != "-") product += fmt::format(" {}{}", level == "L" ? "!" : "", inputs[i]);
    }
    const std::string_view next = words[row + width - 1];
    if (words[row + width - 2] != "-" || (next != "L" && next != "H" && next != "N")) refuse();
    // The first row that fits counts, so rows that overlap must agree.
    for (std::size_t other = 0; other < row; other += width) {
      const auto overlap = [](std::string_view a, std::string_view b) {
        return a == b || a == "-" || b == "-";
      };
      if (words[other + width - 1] != next &&
          std::equal(&words[row], &words[row + inputs.size()], &words[other], overlap)) {
        refuse();
      }
    }
    if (next != "L") (next == "H" ? high : unchanged) += " | " + product;
  }
  return {.next = FormulaBuilder(cell, nullptr).output(high),
          .enable = FormulaBuilder(cell, nullptr).output("!(" + unchanged + ")")};
}

Storage read_storage(const LibraryCell& cell, const LibertyGroup& group) {
  if (group.kind == "statetable") return read_state_table(cell, group);
  Storage storage = group.kind == "ff" ? read_flip_flop(cell, group) : read_latch(cell, group);
  if (group.attribute("clear") || group.attribute("preset")) {
    storage.asynchronous = FormulaBuilder(cell, &group).held_state();
  }
  return storage;
}

/// The group that describes the cell's stored bit, if it has one.
const LibertyGroup* find_storage(const LibertyGroup& cell) {
  const LibertyGroup* storage = nullptr;
  for (const LibertyGroup& group : cell.groups) {
    const bool stores = group.kind == "ff" || group.kind == "latch" || group.kind == "statetable";
    if (group.kind == "bus" || group.kind == "bundle") throw UnsupportedCell("has bus pins");
    if (group.kind == "ff_bank" || group.kind == "latch_bank" || (stores && storage != nullptr)) {
      throw UnsupportedCell("stores several bits");
    }
    if (stores) storage = &group;
  }
  return storage;
}

bool is_power(const LibertyGroup& pin, std::string_view name) {
  const std::string_view type = pin.attribute("pg_type").value_or("");
  return supply_level(name).value_or(!type.ends_with("ground") && !type.ends_with("pwell"));
}

}  // namespace

void read_behaviour(const LibertyGroup& group, LibraryCell& cell) {
  const LibertyGroup* storage = find_storage(group);
  std::vector<std::pair<std::string_view, std::string_view>> functions;
  for (const LibertyGroup& pins : group.groups) {
    const std::string_view direction = pins.attribute("direction").value_or("");
    std::optional<std::string_view> function;
    for (const char* attribute : {"function", "state_function", "internal_node"}) {
      if (!function) function = pins.attribute(attribute);
    }
    for (const std::string_view name : pins.names) {
      if (pins.kind == "pg_pin") cell.supply_pins.emplace(name, is_power(pins, name));
      if (pins.kind != "pin" || direction == "internal") continue;
      cell.declared_pins.emplace_back(name);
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
  if (cell.declared_pins.size() > most_library_pins) {
    throw UnsupportedCell(fmt::format("has more than {} pins", most_library_pins));
  }
  cell.type.inputs = cell.pins.size();
  for (const auto& [name, function] : functions) {
    cell.type.outputs.push_back(FormulaBuilder(cell, storage).output(function));
    cell.pins.emplace_back(name);
  }
  if (storage != nullptr) cell.type.storage = read_storage(cell, *storage);
}

}  // namespace upsetmc::circuit
