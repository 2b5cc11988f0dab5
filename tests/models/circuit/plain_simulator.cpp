#include "plain_simulator.hpp"

#include <algorithm>

#include "models/circuit/baseline.hpp"

namespace upsetmc::circuit::test {

PlainSimulator::PlainSimulator(const Setup& setup)
    : setup_(setup),
      inputs_(input_rows(setup.stimulus, setup.netlist().inputs.size(), setup.stimulus.cycles)) {
  Bits stored;
  for (const Cell& cell : setup.netlist().cells) {
    stored.insert(stored.end(), setup.sites_per_cell(), cell.starts_high ? 1 : 0);
  }
  golden_stored_.push_back(stored);
  for (std::uint64_t time = 0; time < setup.stimulus.cycles; ++time) {
    golden_observed_.push_back(cycle(time, stored, Bits(stored.size())));
    golden_stored_.push_back(stored);
  }
}

PlainSimulator::Bits PlainSimulator::cycle(std::uint64_t time, Bits& stored,
                                           const Bits& struck) const {
  const Netlist& netlist = setup_.netlist();
  const std::size_t copies = setup_.tripled ? 3 : 1;
  Bits nets(netlist.names.size());
  for (const Constant& constant : netlist.constants) {
    nets[netlist.net_of[constant.wire]] = constant.value ? 1 : 0;
  }
  for (std::size_t i = 0; i < netlist.inputs.size(); ++i) {
    nets[netlist.net_of[netlist.inputs[i].wire]] = inputs_->get(time, i) ? 1 : 0;
  }
  Bits pins;
  const auto read_pins = [&](const Cell& cell) {
    pins.clear();
    for (const Wire net : netlist.inputs_of(cell)) pins.push_back(nets[net]);
  };

  for (const std::uint32_t index : netlist.order) {
    const Cell& cell = netlist.cells[index];
    const CellType& type = netlist.type_of(cell);
    const std::size_t first = index * setup_.sites_per_cell();
    read_pins(cell);
    for (std::size_t site = first; type.storage && site < first + copies; ++site) {
      stored[site] ^= struck[site];
    }
    for (std::size_t output = 0; output < type.outputs.size(); ++output) {
      std::size_t votes = 0;
      for (std::size_t site = first; site < first + copies; ++site) {
        const bool pulse = !type.storage && struck[site] != 0;
        if (type.outputs[output].evaluate(pins, stored[site] != 0) != pulse) ++votes;
      }
      const bool voter_struck = setup_.tripled && struck[first + 3] != 0;
      nets[netlist.outputs_of(cell)[output]] = (2 * votes > copies) != voter_struck ? 1 : 0;
    }
  }
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    const std::optional<Storage>& storage = netlist.type_of(netlist.cells[index]).storage;
    if (!storage) continue;
    read_pins(netlist.cells[index]);
    for (std::size_t copy = 0; copy < copies; ++copy) {
      std::uint8_t& bit = stored[index * setup_.sites_per_cell() + copy];
      bit = storage->next.evaluate(pins, bit != 0) ? 1 : 0;
    }
  }
  Bits observed;
  for (const Wire net : setup_.observation->nets) observed.push_back(nets[net]);
  return observed;
}

PlainSimulator::Outcome PlainSimulator::slice(std::uint64_t start_cycle,
                                              const Faults& faults) const {
  const std::uint64_t start = setup_.start_cycles.first_cycle(start_cycle);
  const std::uint64_t end = start + setup_.start_cycles.latency();
  Bits stored = golden_stored_[start];
  for (std::uint64_t time = start; time < end; ++time) {
    Bits struck(stored.size());
    for (const auto& [when, site] : faults) {
      if (start + when == time) struck[site] = 1;
    }
    if (cycle(time, stored, struck) != golden_observed_[time]) return Outcome::visible;
  }
  const Netlist& netlist = setup_.netlist();
  const std::vector<std::uint32_t>& watched = setup_.observation->flip_flops;
  std::uint32_t flip_flop = 0;
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    if (!netlist.type_of(netlist.cells[index]).storage) continue;
    std::size_t wrong = 0;
    for (std::size_t part = 0; part < setup_.sites_per_cell(); ++part) {
      const std::size_t site = index * setup_.sites_per_cell() + part;
      if (stored[site] != golden_stored_[end][site]) ++wrong;
    }
    const bool is_watched = std::count(watched.begin(), watched.end(), flip_flop++) > 0;
    if (is_watched && wrong >= (setup_.tripled ? 2U : 1U)) return Outcome::visible;
  }
  return stored == golden_stored_[end] ? Outcome::unchanged : Outcome::latent;
}

}  // namespace upsetmc::circuit::test
