#include "models/circuit/compile/net_values.hpp"

#include <utility>

namespace upsetmc::circuit {

NetValues::NetValues(const Netlist& netlist, CellLogic& logic)
    : netlist_(netlist),
      logic_(logic),
      drivers_(netlist.driving_cells()),
      last_round_(netlist.cells.size()),
      stale_(netlist.cells.size(), true),
      seen_(netlist.pins.size(), unseen) {
  for (const CellType& type : netlist.types) passing_.push_back(type.passing_pins());
}

void NetValues::expose_clock_tree(bool exposed) {
  if (std::exchange(tree_exposed_, exposed) == exposed) return;
  for (std::size_t cell = 0; cell < stale_.size(); ++cell) {
    if (netlist_.clocking.in_tree[cell]) stale_[cell] = true;
  }
}

void NetValues::open(Wire net) {
  const std::uint32_t cell = drivers_[net];
  if (cell == Netlist::no_cell || std::exchange(last_round_[cell], round_) == round_) return;
  stack_.push_back({cell, 0});
}

Literal NetValues::value(Wire net) {
  open(net);
  while (!stack_.empty()) {
    Frame& frame = stack_.back();
    const std::uint32_t index = frame.cell;
    const Cell& cell = netlist_.cells[index];
    const std::vector<std::uint32_t>& pins = passing_[cell.type];
    if (frame.pins_done < pins.size()) {
      open(netlist_.inputs_of(cell)[pins[frame.pins_done++]]);
      continue;
    }
    stack_.pop_back();
    if (!note_pins(cell, pins, seen_) && !stale_[index]) continue;
    stale_[index] = false;
    logic_.add_outputs(index, tree_exposed_ || !netlist_.clocking.in_tree[index]);
  }
  return logic_.net(net);
}

bool NetValues::note_pins(const Cell& cell, std::span<const std::uint32_t> pins,
                          std::vector<Literal>& seen) {
  bool changed = false;
  for (const std::uint32_t pin : pins) {
    const Literal now = logic_.net(netlist_.inputs_of(cell)[pin]);
    changed = std::exchange(seen[cell.first_pin + pin], now) != now || changed;
  }
  return changed;
}

bool NetValues::read_pins(const Cell& cell, std::span<const std::uint32_t> pins,
                          std::vector<Literal>& seen) {
  for (const std::uint32_t pin : pins) value(netlist_.inputs_of(cell)[pin]);
  return note_pins(cell, pins, seen);
}

}  // namespace upsetmc::circuit
