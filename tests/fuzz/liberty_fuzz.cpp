#include <cstdint>
#include <string>

#include "base/error.hpp"
#include "circuit_check.hpp"
#include "models/circuit/read/formats/blif.hpp"
#include "models/circuit/read/formats/liberty_syntax.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);

  try {
    const Library library = parse_liberty(
        size % 3 == 0 ? text : "library () {" + reduced_liberty_cells(text, "f.lib") + "}",
        "f.lib");
    // A netlist of the first cell alone, with each pin as a port.
    const auto& [name, cell] = *library.cells.begin();
    std::string ports = ".inputs";
    std::string gate = "\n.gate " + name;
    for (std::size_t pin = 0; pin < cell.pins.size(); ++pin) {
      ports.append(pin == cell.type.inputs ? "\n.outputs " : " ").append(cell.pins[pin]);
      gate.append(" ").append(cell.pins[pin]).append("=").append(cell.pins[pin]);
    }
    upsetmc::fuzzing::check_circuit(parse_blif(ports + gate, "f.blif", {&library, 10000}),
                                    size % 2 == 0);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
