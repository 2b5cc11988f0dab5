#include "models/circuit/setup.hpp"

#include "models/circuit/compile/logic.hpp"

namespace upsetmc::circuit {

std::size_t Setup::sites_per_cell() const { return tripled ? tripled_sites : 1; }

std::vector<kernels::circuit::Target> Setup::targets() const {
  std::vector<kernels::circuit::Target> by_site;
  by_site.reserve(netlist().cells.size() * sites_per_cell());
  for (std::size_t cell = 0; cell < netlist().cells.size(); ++cell) {
    const bool gate = !netlist().type_of(netlist().cells[cell]).storage;
    by_site.insert(by_site.end(), tripled ? voter_site : 1, {exposure->weights[cell], gate});
    if (tripled) by_site.push_back({exposure->voters[cell] ? voter_area : 0, true});
  }
  return by_site;
}

}  // namespace upsetmc::circuit
