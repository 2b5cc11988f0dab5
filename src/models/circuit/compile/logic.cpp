#include "models/circuit/compile/logic.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::circuit {
namespace {

class Lowering {
 public:
  Lowering(const Netlist& netlist, bool tripled)
      : netlist_(netlist),
        copies_(tripled ? 3 : 1),
        sites_per_cell_(tripled ? tripled_sites : 1),
        first_state_(netlist.cells.size()) {
    logic_.inputs = static_cast<std::uint32_t>(netlist.inputs.size());
    for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
      const Cell& cell = netlist.cells[index];
      if (!netlist.type_of(cell).storage) continue;
      first_state_[index] = logic_.inputs + static_cast<std::uint32_t>(logic_.initial_state.size());
      logic_.initial_state.insert(logic_.initial_state.end(), copies_, cell.starts_high);
    }
    logic_.nodes.resize(logic_.inputs + logic_.initial_state.size());
    logic_.sites.resize(netlist.cells.size() * sites_per_cell_);
    zero_ = add(Logic::Kind::zero, {});
    nets_.assign(netlist.names.size(), zero_);
    for (std::size_t i = 0; i < netlist.inputs.size(); ++i) {
      nets_[netlist.net_of[netlist.inputs[i].wire]] = literal_of(i);
    }
    for (const Constant& constant : netlist.constants) {
      nets_[netlist.net_of[constant.wire]] = negated(zero_, constant.value);
    }
  }

  Logic run(std::span<const Wire> checked) {
    for (const std::uint32_t cell : netlist_.order) add_cell(cell);
    std::vector<Literal> next_states;
    for (std::size_t index = 0; index < netlist_.cells.size(); ++index) {
      const std::optional<Storage>& storage = netlist_.type_of(netlist_.cells[index]).storage;
      for (std::size_t copy = 0; storage && copy < copies_; ++copy) {
        next_states.push_back(add_formula(storage->next, index, copy));
      }
    }
    for (const Wire net : checked) add(Logic::Kind::check, {nets_[net]});
    for (const Literal next : next_states) add(Logic::Kind::store, {next});
    return std::move(logic_);
  }

 private:
  Literal add(Logic::Kind kind, std::initializer_list<Literal> operands) {
    Logic::Node& node = logic_.nodes.emplace_back();
    node.kind = kind;
    node.arity = static_cast<std::uint8_t>(operands.size());
    std::copy(operands.begin(), operands.end(), node.reads.begin());
    return literal_of(logic_.nodes.size() - 1);
  }

  /// Reduces the operands as a queue, which gives a shallow tree.
  Literal add_term(bool parity) {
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
    return queue_.back();
  }

  Literal add_formula(const Formula& formula, std::size_t cell, std::size_t copy) {
    values_ = {zero_, literal_of(first_state_[cell] + copy)};
    for (const Wire net : netlist_.inputs_of(netlist_.cells[cell])) values_.push_back(nets_[net]);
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

  /// Gives the outputs of a gate, whose nodes start at `first_node`, one node that inverts them
  /// all and nothing else.
  std::uint32_t add_site(std::vector<Literal>& outputs, std::size_t first_node) {
    if (outputs.size() > 1) {
      const Literal struck = add(Logic::Kind::zero, {});
      for (Literal& output : outputs) output = add(Logic::Kind::parity, {output, struck});
      return index_of(struck);
    }
    if (index_of(outputs[0]) < first_node) outputs[0] = add(Logic::Kind::buffer, {outputs[0]});
    return index_of(outputs[0]);
  }

  void add_cell(std::size_t index) {
    const Cell& cell = netlist_.cells[index];
    const CellType& type = netlist_.type_of(cell);
    std::uint32_t* sites = &logic_.sites[index * sites_per_cell_];
    for (std::uint32_t copy = 0; copy < copies_; ++copy) {
      const std::size_t first_node = logic_.nodes.size();
      outputs_[copy].clear();
      for (const Formula& formula : type.outputs) {
        outputs_[copy].push_back(add_formula(formula, index, copy));
      }
      sites[copy] =
          type.storage ? first_state_[index] + copy : add_site(outputs_[copy], first_node);
    }
    std::vector<Literal>& outputs = outputs_[0];
    if (copies_ > 1) {
      const std::size_t first_node = logic_.nodes.size();
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        outputs[i] = add(Logic::Kind::majority, {outputs[i], outputs_[1][i], outputs_[2][i]});
      }
      sites[voter_site] = add_site(outputs, first_node);
    }
    const std::span<const Wire> driven = netlist_.outputs_of(cell);
    for (std::size_t i = 0; i < outputs.size(); ++i) nets_[driven[i]] = outputs[i];
  }

  const Netlist& netlist_;
  std::size_t copies_;
  std::size_t sites_per_cell_;
  std::vector<std::uint32_t> first_state_;  ///< By cell, the node of its first stored bit.
  Logic logic_;
  Literal zero_ = 0;
  std::vector<Literal> nets_;
  std::vector<Literal> values_;
  std::vector<Literal> queue_;
  std::array<std::vector<Literal>, 3> outputs_;
};

}  // namespace

Logic lower(const Netlist& netlist, std::span<const Wire> checked, bool tripled) {
  return Lowering(netlist, tripled).run(checked);
}

}  // namespace upsetmc::circuit
