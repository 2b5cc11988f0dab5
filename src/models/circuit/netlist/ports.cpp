#include "models/circuit/netlist/ports.hpp"

#include <algorithm>

namespace upsetmc::circuit {
namespace {

/// By net, without the ports.
std::vector<bool> driven_inside(const Netlist& netlist) {
  std::vector<bool> driven(netlist.names.size());
  for (const Constant& constant : netlist.constants) driven[netlist.net_of[constant.wire]] = true;
  for (const Cell& cell : netlist.cells) {
    for (const Wire net : netlist.outputs_of(cell)) driven[net] = true;
  }
  return driven;
}

/// A signal pin may be tied straight to a supply, so a supply needs its level.
void turn_supplies_into_constants(Netlist& netlist, std::vector<bool>& driven) {
  std::vector<bool> supply(netlist.names.size());
  for (const Constant& constant : netlist.supplies) {
    const Wire net = netlist.net_of[constant.wire];
    supply[net] = true;
    if (!driven[net]) netlist.constants.push_back(constant);
    driven[net] = true;
  }
  const auto on_supply = [&](const Port& port) { return supply[netlist.net_of[port.wire]]; };
  std::erase_if(netlist.inputs, on_supply);
  std::erase_if(netlist.undirected, on_supply);
}

void infer_ports(Netlist& netlist, std::vector<bool>& driven) {
  std::vector<bool> read(netlist.names.size());
  for (const Cell& cell : netlist.cells) {
    for (const Wire net : netlist.inputs_of(cell)) {
      if (!driven[net]) netlist.inputs.push_back({net, cell.line});
      driven[net] = read[net] = true;
    }
  }
  if (netlist.inputs.empty()) return;
  for (const Cell& cell : netlist.cells) {
    for (const Wire net : netlist.outputs_of(cell)) {
      if (!read[net]) netlist.outputs.push_back({net, cell.line});
    }
  }
}

}  // namespace

void settle_ports(Netlist& netlist) {
  if (netlist.supplies.empty() && netlist.undirected.empty() && !netlist.implicit_ports) return;
  std::vector<bool> driven = driven_inside(netlist);
  turn_supplies_into_constants(netlist, driven);
  for (const auto* ports : {&netlist.inputs, &netlist.clocks}) {
    for (const Wire net : netlist.nets_of(*ports)) driven[net] = true;
  }
  for (const Port& port : netlist.undirected) {
    const Wire net = netlist.net_of[port.wire];
    (driven[net] ? netlist.outputs : netlist.inputs).push_back(port);
    driven[net] = true;
  }
  if (netlist.implicit_ports) infer_ports(netlist, driven);
}

}  // namespace upsetmc::circuit
