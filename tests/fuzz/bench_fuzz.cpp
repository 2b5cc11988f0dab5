#include <cstdint>
#include <string>

#include "base/error.hpp"
#include "circuit_check.hpp"
#include "models/circuit/read/formats/bench.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::circuit;
  const std::string text(data, data + size);

  try {
    upsetmc::fuzzing::check_circuit(parse_bench(text, "f.bench"), size % 2 == 0);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
