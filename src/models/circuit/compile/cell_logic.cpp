#include "models/circuit/compile/cell_logic.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::circuit {

CellLogic::CellLogic(const Lowering& request, std::size_t extra_states)
    : netlist_(request.netlist),
      sites_(request.sites),
      stuck_at_(request.stuck_at),
      folds_constants_(!netlist_.clocking.plain),
      first_state_(netlist_.cells.size()) {
  logic_.inputs = static_cast<std::uint32_t>(request.timing.columns(netlist_));
  logic_.sites = sites_.count();
  logic_.one_place_each = netlist_.clocking.plain && !stuck_at_;
  std::vector<bool>& initial = logic_.initial_state;
  for (std::size_t index = 0; index < netlist_.cells.size(); ++index) {
    const Cell& cell = netlist_.cells[index];
    if (!netlist_.type_of(cell).storage) continue;
    first_state_[index] = static_cast<std::uint32_t>(initial.size());
    for (std::size_t copy = 0; copy < sites_.copies_of(index); ++copy) {
      if (!stuck_at_) expose(index, copy, literal_of(logic_.inputs + initial.size()));
      initial.push_back(cell.starts_high);
    }
  }
  initial.resize(initial.size() + extra_states);
  for (std::size_t i = 0; i < initial.size(); ++i) stored_.push_back(literal_of(logic_.inputs + i));
  logic_.nodes.resize(logic_.inputs + initial.size());
  zero_ = add(Logic::Kind::zero, {});
  nets_.assign(netlist_.names.size(), zero_);
  for (std::size_t i = 0; i < netlist_.inputs.size(); ++i) {
    nets_[netlist_.net_of[netlist_.inputs[i].wire]] = literal_of(i);
  }
  for (const Constant& given : netlist_.constants) {
    nets_[netlist_.net_of[given.wire]] = constant(given.value);
  }
}

Literal CellLogic::add(Logic::Kind kind, std::initializer_list<Literal> operands) {
  Logic::Node& node = logic_.nodes.emplace_back();
  node.kind = kind;
  node.arity = static_cast<std::uint8_t>(operands.size());
  std::copy(operands.begin(), operands.end(), node.reads.begin());
  return literal_of(logic_.nodes.size() - 1);
}

Literal CellLogic::both(Literal a, Literal b) {
  queue_ = {a, b};
  return add_term(false);
}

Literal CellLogic::differ(Literal a, Literal b) {
  queue_ = {a, b};
  return add_term(true);
}

Literal CellLogic::choose(Literal condition, Literal if_high, Literal if_low) {
  if (if_high == if_low) return if_high;
  const Literal taken = both(condition, if_high);
  return either(taken, both(negated(condition), if_low));
}

bool CellLogic::fold_term(bool parity) {
  const Literal low = constant(false);
  const Literal high = constant(true);
  const bool odd = parity && std::count(queue_.begin(), queue_.end(), high) % 2 == 1;
  if (!parity && std::find(queue_.begin(), queue_.end(), low) != queue_.end()) {
    queue_ = {low};
    return false;
  }
  std::erase_if(queue_, [&](Literal value) { return is_constant(value); });
  if (queue_.empty()) queue_ = {parity ? low : high};
  if (queue_.size() == 2 && index_of(queue_[0]) == index_of(queue_[1])) {
    const bool same = queue_[0] == queue_[1];
    queue_ = {parity ? constant(!same) : same ? queue_[0] : low};
  }
  return odd;
}

// Reduces the operands as a queue, which gives a shallow tree.
Literal CellLogic::add_term(bool parity) {
  const bool inverted = folds_constants_ && fold_term(parity);
  std::size_t i = 0;
  while (i + 1 < queue_.size()) {
    if (!parity && i + 2 < queue_.size()) {
      queue_.push_back(add(Logic::Kind::all, {queue_[i], queue_[i + 1], queue_[i + 2]}));
      i += 3;
    } else {
      const Logic::Kind kind = parity ? Logic::Kind::parity : Logic::Kind::all;
      queue_.push_back(add(kind, {queue_[i], queue_[i + 1]}));
      i += 2;
    }
  }
  return negated(queue_.back(), inverted);
}

Literal CellLogic::add_formula(const Formula& formula, std::size_t cell, std::size_t copy) {
  const Cell& placed = netlist_.cells[cell];
  values_ = {zero_, netlist_.type_of(placed).storage ? stored(cell, copy) : zero_};
  for (const Wire pin : netlist_.inputs_of(placed)) values_.push_back(nets_[pin]);
  const auto value = [&](Literal literal) {
    return negated(values_[index_of(literal)], is_negated(literal));
  };
  for (const Formula::Term& term : formula.terms) {
    queue_.clear();
    for (const Literal operand : term.operands) queue_.push_back(value(operand));
    values_.push_back(add_term(term.parity));
  }
  return value(formula.result);
}

void CellLogic::expose(std::size_t cell, std::size_t copy, Literal value) {
  logic_.places.push_back({static_cast<std::uint32_t>(sites_.first_of(cell) + copy), value});
}

// The cell's own nodes start at `first_node`. A fault must change the outputs and nothing else.
void CellLogic::add_site(std::uint32_t site, std::vector<Literal>& outputs,
                         std::size_t first_node) {
  if (outputs.size() > 1 && !stuck_at_) {
    const Literal struck = add(Logic::Kind::zero, {});
    for (Literal& output : outputs) output = add(Logic::Kind::parity, {output, struck});
    logic_.places.push_back({site, struck});
    return;
  }
  const auto count = static_cast<std::uint16_t>(outputs.size());
  for (std::uint16_t i = 0; i < count; ++i) {
    if (count > 1 || index_of(outputs[i]) < first_node) {
      outputs[i] = add(Logic::Kind::buffer, {outputs[i]});
    }
    logic_.places.push_back({site, outputs[i], i, count});
  }
}

void CellLogic::add_outputs(std::size_t cell, bool exposed) {
  const CellType& type = netlist_.type_of(netlist_.cells[cell]);
  const std::uint32_t first_site = sites_.first_of(cell);
  for (std::uint32_t copy = 0; copy < sites_.copies_of(cell); ++copy) {
    const std::size_t first_node = logic_.nodes.size();
    outputs_[copy].clear();
    for (const Formula& formula : type.outputs) {
      outputs_[copy].push_back(add_formula(formula, cell, copy));
    }
    if (stuck_at_ || (exposed && !type.storage)) {
      add_site(first_site + copy, outputs_[copy], first_node);
    }
  }
  std::vector<Literal>& outputs = outputs_[0];
  if (sites_.is_tripled(cell)) {
    const std::size_t first_node = logic_.nodes.size();
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      if (folds_constants_ && outputs[i] == outputs_[1][i]) continue;
      outputs[i] = add(Logic::Kind::majority, {outputs[i], outputs_[1][i], outputs_[2][i]});
    }
    if (stuck_at_ || exposed) add_site(first_site + Sites::voter, outputs, first_node);
  }
  const std::span<const Wire> driven = netlist_.outputs_of(netlist_.cells[cell]);
  for (std::size_t i = 0; i < outputs.size(); ++i) nets_[driven[i]] = outputs[i];
}

Logic CellLogic::finish() {
  for (const Literal next : stored_) add(Logic::Kind::store, {next});
  return std::move(logic_);
}

}  // namespace upsetmc::circuit
