#include "models/circuit/netlist/cell_type.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace upsetmc::circuit {
namespace {

std::size_t count_in_row(std::string_view row, char symbol) {
  return static_cast<std::size_t>(std::count(row.begin(), row.end(), symbol));
}

/// Whether there is one row for each input, which asks only that this input be `symbol`.
bool one_row_for_each_input(const std::vector<std::string_view>& rows, std::size_t inputs,
                            char symbol) {
  std::set<std::size_t> columns;
  for (const std::string_view row : rows) {
    if (count_in_row(row, symbol) != 1 || count_in_row(row, '-') != inputs - 1) return false;
    columns.insert(row.find(symbol));
  }
  return columns.size() == inputs;
}

/// Whether the rows are all the assignments whose count of ones has the parity of the first.
bool rows_spell_parity(const std::vector<std::string_view>& rows, std::size_t inputs) {
  if (inputs > 20 || rows.size() != std::size_t{1} << (inputs - 1)) return false;
  const auto fits = [&](std::string_view row) {
    return count_in_row(row, '-') == 0 &&
           count_in_row(row, '1') % 2 == count_in_row(rows[0], '1') % 2;
  };
  return std::all_of(rows.begin(), rows.end(), fits) &&
         std::set(rows.begin(), rows.end()).size() == rows.size();
}

std::optional<CellType> as_plain_gate(const std::vector<std::string_view>& rows, bool row_value,
                                      std::size_t inputs) {
  if (rows.size() == 1 && count_in_row(rows[0], '1') == inputs) {
    return plain_gate(GateFunction::all, !row_value, inputs);
  }
  if (rows.size() == 1 && count_in_row(rows[0], '0') == inputs) {
    return plain_gate(GateFunction::any, row_value, inputs);
  }
  if (one_row_for_each_input(rows, inputs, '1')) {
    return plain_gate(GateFunction::any, !row_value, inputs);
  }
  if (one_row_for_each_input(rows, inputs, '0')) {
    return plain_gate(GateFunction::all, row_value, inputs);
  }
  if (rows_spell_parity(rows, inputs)) {
    const bool odd = count_in_row(rows[0], '1') % 2 == 1;
    return plain_gate(GateFunction::parity, odd != row_value, inputs);
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::uint32_t> Storage::trigger_pins() const {
  if (clock) return {static_cast<std::uint32_t>(*clock)};
  return enable ? enable->pins_read() : std::vector<std::uint32_t>();
}

std::vector<std::uint32_t> CellType::passing_pins() const {
  std::vector<std::uint32_t> pins;
  for (const Formula& output : outputs) {
    for (const std::uint32_t pin : output.pins_read()) pins.push_back(pin);
  }
  return pins;
}

std::optional<bool> CellType::inverts() const {
  if (storage || inputs != 1 || outputs.size() != 1) return std::nullopt;
  const bool at_low = outputs[0].evaluate(std::array<std::uint8_t, 1>{0});
  const bool at_high = outputs[0].evaluate(std::array<std::uint8_t, 1>{1});
  return at_low == at_high ? std::nullopt : std::optional(at_low);
}

CellType plain_gate(GateFunction function, bool inverted, std::size_t inputs) {
  std::vector<Literal> pins(inputs);
  for (std::size_t i = 0; i < inputs; ++i) pins[i] = Formula::pin(i);
  CellType type{.inputs = inputs};
  Formula& formula = type.outputs.emplace_back(inputs);
  const auto fan_in = static_cast<double>(inputs);
  type.area = 2 * fan_in + (inverted ? 0 : 2);
  if (inputs == 1) {
    type.name = inverted ? "NOT" : "BUF";
    formula.result = negated(pins[0], inverted);
    return type;
  }
  if (function == GateFunction::all) {
    type.name = inverted ? "NAND" : "AND";
    formula.result = formula.all(pins);
  } else if (function == GateFunction::any) {
    type.name = inverted ? "NOR" : "OR";
    formula.result = formula.any(pins);
  } else {
    type.name = inverted ? "XNOR" : "XOR";
    type.area = 12 * (fan_in - 1);
    formula.result = formula.parity(pins);
  }
  type.name += std::to_string(inputs);
  formula.result = negated(formula.result, inverted);
  return type;
}

const NamedGate* find_gate(std::string_view name) {
  static constexpr std::array gates = {NamedGate{"and", GateFunction::all, false, false},
                                       NamedGate{"nand", GateFunction::all, true, false},
                                       NamedGate{"or", GateFunction::any, false, false},
                                       NamedGate{"nor", GateFunction::any, true, false},
                                       NamedGate{"xor", GateFunction::parity, false, false},
                                       NamedGate{"xnor", GateFunction::parity, true, false},
                                       NamedGate{"not", GateFunction::all, true, true},
                                       NamedGate{"buf", GateFunction::all, false, true}};
  const auto* gate = std::find_if(gates.begin(), gates.end(),
                                  [&](const NamedGate& one) { return one.name == name; });
  return gate == gates.end() ? nullptr : gate;
}

CellType plain_flip_flop(bool clock_pin, bool falling_edge) {
  CellType type{.name = "DFF", .area = flip_flop_transistors, .inputs = clock_pin ? 2U : 1U};
  type.outputs.emplace_back(type.inputs).result = Formula::stored;
  Storage storage{.next = Formula(type.inputs), .falling_edge = falling_edge};
  storage.next.result = Formula::pin(0);
  if (clock_pin) storage.clock = 1;
  type.storage = storage;
  return type;
}

CellType plain_latch(bool open_when_low) {
  CellType type{.name = "LATCH", .area = latch_transistors, .inputs = 2};
  type.outputs.emplace_back(type.inputs).result = Formula::stored;
  Storage storage{.next = Formula(type.inputs)};
  storage.next.result = Formula::pin(0);
  storage.enable.emplace(type.inputs).result = negated(Formula::pin(1), open_when_low);
  type.storage = storage;
  return type;
}

CellType cover_gate(const std::vector<std::string_view>& rows, bool row_value, std::size_t inputs) {
  if (auto plain = as_plain_gate(rows, row_value, inputs)) return *plain;
  CellType type{.name = "COVER" + std::to_string(inputs), .area = 2, .inputs = inputs};
  Formula& formula = type.outputs.emplace_back(inputs);
  std::vector<Literal> products;
  for (const std::string_view row : rows) {
    std::vector<Literal> factors;
    for (std::size_t i = 0; i < inputs; ++i) {
      if (row[i] != '-') factors.push_back(negated(Formula::pin(i), row[i] == '0'));
    }
    type.area += 2 * static_cast<double>(factors.size());
    products.push_back(formula.all(factors));
  }
  formula.result = negated(formula.any(products), !row_value);
  return type;
}

}  // namespace upsetmc::circuit
