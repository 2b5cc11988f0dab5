#include <cstdint>
#include <string>

#include "base/error.hpp"
#include "models/circuit/read/formats/blif.hpp"
#include "models/circuit/read/formats/vectors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);
  static const Netlist netlist =
      elaborate(parse_blif(".inputs a clk b\n.latch a q re clk\n", "f.blif"));
  try {
    parse_vectors(text, "f.txt", netlist);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
