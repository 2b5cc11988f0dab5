#include <cstdint>
#include <string>

#include "base/error.hpp"
#include "models/circuit/read/dump_check.hpp"
#include "models/circuit/read/formats/blif.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);
  static const std::string ports = ".inputs a clk d[1] d[0]\n.outputs q\n.latch a q re clk\n";
  static const Netlist plain = elaborate(parse_blif(ports, "f.blif"));
  static const Netlist two_clocks = elaborate(parse_blif(ports + ".latch q u.r[1] fe a", "f.blif"));
  DumpOptions options{
      .unknown_is_zero = size % 2 == 0, .stops_at_difference = size % 7 != 0, .most_cycles = 100};
  if (size % 3 == 0) options.scope = "bench";
  try {
    read_checked_dump(text, "f.vcd", size % 5 == 0 ? two_clocks : plain, options);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
