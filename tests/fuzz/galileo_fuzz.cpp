#include <cstdint>
#include <string>

#include "models/system/read/galileo.hpp"
#include "system_check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::system;
  check_tree([&] { return parse_galileo(std::string(data, data + size), "t.dft"); });
  return 0;
}
