#include "models/circuit/setup.hpp"

#include <fmt/format.h>

namespace upsetmc::circuit {

std::string Setup::baseline_key() const {
  return fmt::format("{}\n{}\n{}\n{} {} {} {} {}", observation->key, stimulus.key, hardening->key,
                     law.sticks(), start_cycles.first_cycle(0), start_cycles.latency(),
                     start_cycles.granularity(), start_cycles.tail());
}

double Setup::operands() const {
  const double sites_per_cell =
      static_cast<double>(sites().count()) / static_cast<double>(netlist().cells.size());
  return design->operands * sites_per_cell * (netlist().clocking.plain ? 1 : 2);
}

double Setup::area_to_harden(std::size_t cell) const {
  return 2 * design->areas[netlist().cells[cell].type] + voter_area * exposure->area_per_weight;
}

std::vector<kernels::circuit::Target> Setup::targets() const {
  std::vector<kernels::circuit::Target> by_site;
  by_site.reserve(sites().count());
  for (std::size_t cell = 0; cell < netlist().cells.size(); ++cell) {
    const bool gate = !netlist().type_of(netlist().cells[cell]).storage;
    by_site.insert(by_site.end(), sites().copies_of(cell), {exposure->weights[cell], gate});
    if (sites().is_tripled(cell))
      by_site.push_back({exposure->voters[cell] ? voter_area : 0, true});
  }
  return by_site;
}

}  // namespace upsetmc::circuit
