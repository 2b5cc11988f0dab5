#include <cstdint>
#include <string>

#include "base/error.hpp"
#include "circuit_check.hpp"
#include "models/circuit/read/formats/blif.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);
  static const Library library = parse_liberty(R"lib(library (l) {
    cell (NAND) { pin (A, B) { direction : input; } pin (Y) { direction : output; function : "!(A B)"; } }
    cell (FF) {
      ff (S, N) { next_state : "A"; clocked_on : "CK"; }
      pin (A, CK) { direction : input; } pin (Y, Z) { direction : output; function : "N"; } }
  })lib",
                                               "f.lib");
  try {
    upsetmc::fuzzing::check_circuit(parse_blif(text, "f.blif", {&library, 10000}), size % 2 == 0);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
