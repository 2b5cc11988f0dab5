#include <cstdint>
#include <string>

#include "kernels/system/table.hpp"
#include "models/system/exact/solution.hpp"
#include "models/system/read/galileo.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::system;
  try {
    const Design design = build_design(parse_galileo(std::string(data, data + size), "t.dft"));
    upsetmc::kernels::system::tabulate(design.tree);
    const double unreliability = Solution(design, 40).unreliability(1);
    if (!(unreliability >= 0 && unreliability <= 1)) __builtin_trap();
  } catch (const upsetmc::InputError&) {
    return 0;
  } catch (const Unsolved&) {
    return 0;
  }
  return 0;
}
