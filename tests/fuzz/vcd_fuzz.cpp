#include <cstdint>
#include <string>

#include "base/error.hpp"
#include "models/circuit/read/formats/vcd.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);
  VcdSampling sampling{
      .inputs = {"a", "d[1]", "d[0]"}, .unknown_is_zero = size % 2 == 0, .most_cycles = 100};
  if (size % 3 == 0) sampling.scope = "bench";
  try {
    parse_vcd(text, "f.vcd", sampling);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
