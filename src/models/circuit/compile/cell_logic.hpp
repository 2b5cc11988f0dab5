#pragma once

#include <array>
#include <initializer_list>
#include <vector>

#include "models/circuit/compile/logic.hpp"

namespace upsetmc::circuit {

/// Adds the nodes of cells to a graph, from the present values of the nets and the stored bits.
class CellLogic {
 public:
  /// `extra_states` are stored bits that belong to no cell. They start at 0.
  CellLogic(const Lowering& request, std::size_t extra_states);

  Literal constant(bool value) const { return negated(zero_, value); }
  bool is_constant(Literal value) const { return index_of(value) == index_of(zero_); }
  Literal& net(Wire net) { return nets_[net]; }
  Literal& stored(std::size_t cell, std::size_t copy) { return stored_[first_state_[cell] + copy]; }
  Literal& extra_state(std::size_t index) { return stored_[stored_.size() - 1 - index]; }
  const std::vector<Logic::Node>& nodes() const { return logic_.nodes; }

  Literal add(Logic::Kind kind, std::initializer_list<Literal> operands);
  Literal both(Literal a, Literal b);
  Literal either(Literal a, Literal b) { return negated(both(negated(a), negated(b))); }
  Literal differ(Literal a, Literal b);
  Literal choose(Literal condition, Literal if_high, Literal if_low);
  Literal add_formula(const Formula& formula, std::size_t cell, std::size_t copy);

  /// Gives the cell's nets their values. Without `exposed`, no hit inverts them.
  void add_outputs(std::size_t cell, bool exposed = true);
  /// Makes `value` one of those that a hit on the cell's copy inverts.
  void expose(std::size_t cell, std::size_t copy, Literal value);

  /// Ends the graph with a store for each stored bit.
  Logic finish();

 private:
  Literal add_term(bool parity);
  /// Leaves in the queue what constants do not decide, and returns the constant to add to a parity.
  bool fold_term(bool parity);
  void add_site(std::uint32_t site, std::vector<Literal>& outputs, std::size_t first_node);

  const Netlist& netlist_;
  const Sites& sites_;
  bool stuck_at_;
  /// A plain circuit's graph fixes the order of its hits, and so its random streams.
  bool folds_constants_;
  std::vector<std::uint32_t> first_state_;  ///< By cell.
  Logic logic_;
  Literal zero_ = 0;
  std::vector<Literal> nets_;
  std::vector<Literal> stored_;
  std::vector<Literal> values_;
  std::vector<Literal> queue_;
  std::array<std::vector<Literal>, 3> outputs_;
};

/// For a netlist whose clocking is not plain.
Logic lower_in_steps(const Lowering& request);

}  // namespace upsetmc::circuit
