#include <cstdint>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "circuit_check.hpp"
#include "models/circuit/read/verilog/verilog.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);
  static const Library library = parse_liberty(R"lib(library (l) {
    cell (FF) { ff (S, N) { next_state : "A"; clocked_on : "CK"; clear : "R"; }
      pin (A, CK, R) { direction : input; } pin (Y) { direction : output; function : "S"; } }
    cell (LAT) { latch (S, N) { data_in : "A"; enable : "CK"; }
      pin (A, CK) { direction : input; } pin (Y) { direction : output; function : "N"; } }
  })lib",
                                               "f.lib");
  Binding binding{&library, 10000};
  if (text.find("RAM") != std::string::npos) binding.macros = {"RAM"};
  try {
    upsetmc::fuzzing::check_circuit(parse_verilog(std::vector<VerilogFile>{{"f.v", text}}, binding),
                                    size % 2 == 0);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
