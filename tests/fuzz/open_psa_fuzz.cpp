#include <cstdint>
#include <string>

#include "models/system/read/open_psa.hpp"
#include "system_check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::system;
  check_tree([&] {
    const XmlElement document = parse_xml(std::string(data, data + size), "t.xml");
    return read_open_psa({&document, 1}, "");
  });
  return 0;
}
