#include "models/circuit/compile/logic.hpp"

#include "models/circuit/compile/cell_logic.hpp"

namespace upsetmc::circuit {

Logic lower(const Lowering& request) {
  const Netlist& netlist = request.netlist;
  if (!netlist.clocking.plain) return lower_in_steps(request);
  CellLogic logic(request, 0);
  for (const std::uint32_t cell : netlist.order) logic.add_outputs(cell);
  for (std::size_t cell = 0; cell < netlist.cells.size(); ++cell) {
    const std::optional<Storage>& storage = netlist.type_of(netlist.cells[cell]).storage;
    for (std::size_t copy = 0; storage && copy < request.sites.copies_of(cell); ++copy) {
      const Literal next = logic.add_formula(storage->next, cell, copy);
      logic.stored(cell, copy) = next;
    }
  }
  for (const Wire net : request.checked) logic.add(Logic::Kind::check, {logic.net(net)});
  for (const Wire net : request.alarms) logic.add(Logic::Kind::check_alarm, {logic.net(net)});
  return logic.finish();
}

}  // namespace upsetmc::circuit
