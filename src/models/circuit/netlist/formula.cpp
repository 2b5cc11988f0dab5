#include "models/circuit/netlist/formula.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::circuit {
namespace {

/// The indices of the values that a formula reads, ascending.
std::vector<std::uint32_t> values_read(const Formula& formula) {
  std::vector<std::uint32_t> read{index_of(formula.result)};
  for (const Formula::Term& term : formula.terms) {
    for (const Literal operand : term.operands) read.push_back(index_of(operand));
  }
  std::sort(read.begin(), read.end());
  read.erase(std::unique(read.begin(), read.end()), read.end());
  return read;
}

}  // namespace

Literal Formula::all(std::vector<Literal> operands) {
  std::erase(operands, high);
  if (operands.empty()) return high;
  if (operands.size() == 1) return operands[0];
  terms.push_back({false, std::move(operands)});
  return pin(pins + terms.size() - 1);
}

Literal Formula::any(std::vector<Literal> operands) {
  for (Literal& operand : operands) operand = negated(operand);
  return negated(all(std::move(operands)));
}

Literal Formula::parity(std::vector<Literal> operands) {
  if (operands.size() == 1) return operands[0];
  terms.push_back({true, std::move(operands)});
  return pin(pins + terms.size() - 1);
}

bool Formula::evaluate(std::span<const std::uint8_t> pin_values, bool stored_value) const {
  std::vector<std::uint8_t> values(first_pin + pins + terms.size());
  values[index_of(stored)] = stored_value ? 1 : 0;
  std::copy(pin_values.begin(), pin_values.end(), values.begin() + first_pin);
  const auto holds = [&](Literal literal) {
    return (values[index_of(literal)] != 0) != is_negated(literal);
  };
  std::size_t index = first_pin + pins;
  for (const Term& term : terms) {
    const auto count =
        static_cast<std::size_t>(std::count_if(term.operands.begin(), term.operands.end(), holds));
    values[index++] = (term.parity ? count % 2 == 1 : count == term.operands.size()) ? 1 : 0;
  }
  return holds(result);
}

std::vector<std::uint32_t> Formula::pins_read() const {
  std::vector<std::uint32_t> read;
  for (const std::uint32_t index : values_read(*this)) {
    if (index >= first_pin && index < first_pin + pins) read.push_back(index - first_pin);
  }
  return read;
}

bool Formula::reads_stored() const {
  const std::vector<std::uint32_t> read = values_read(*this);
  return std::binary_search(read.begin(), read.end(), index_of(stored));
}

}  // namespace upsetmc::circuit
