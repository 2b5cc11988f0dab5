#include "models/memory/read/code.hpp"

#include <cmath>

namespace upsetmc::memory {

Code bch_code(std::uint32_t data_bits, std::uint32_t corrects, bool extended) {
  // Over the field of 2^m elements, a word has up to 2^m - 1 bits, and m check each correction.
  std::uint32_t m = 1;
  while ((std::uint64_t{1} << m) - 1 < data_bits + std::uint64_t{m} * corrects) ++m;
  const std::uint32_t parity = extended ? 1 : 0;
  return {m * corrects + parity, corrects, corrects + parity};
}

bool code_can_exist(std::uint32_t data_bits, const Code& code) {
  const double bits = data_bits + code.check_bits;
  double patterns = 1;
  double of_weight = 1;
  for (std::uint32_t weight = 1; weight <= code.corrects; ++weight) {
    of_weight = of_weight * (bits + 1 - weight) / weight;
    patterns += of_weight;
  }
  return code.detects + code.corrects <= code.check_bits &&
         std::log2(patterns) <= code.check_bits + 1e-9;
}

}  // namespace upsetmc::memory
