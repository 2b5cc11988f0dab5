#include <cstdint>
#include <string>

#include "models/system/read/expression.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::system;
  Draft draft;
  for (const char* name : {"a", "b", "c", "d", "power supply"}) {
    draft.elements.push_back({.name = name, .component = {.rate = 1}});
  }
  try {
    Structures structures(draft);
    structures.define("pair", "a or b", "system.subsystems.pair", {});
    structures.define_top(std::string(data, data + size), "system.works", {});
    build_design(draft);
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
