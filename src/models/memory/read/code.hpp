#pragma once

#include <cstdint>

namespace upsetmc::memory {

struct Code {
  std::uint32_t check_bits = 0;
  std::uint32_t corrects = 0;
  std::uint32_t detects = 0;
};

/// The shortened Hamming or BCH code that corrects so many bits, with an overall parity bit if it
/// is `extended` to detect one more.
Code bch_code(std::uint32_t data_bits, std::uint32_t corrects, bool extended);

/// False if the Hamming or Singleton bound shows that no such code exists.
bool code_can_exist(std::uint32_t data_bits, const Code& code);

}  // namespace upsetmc::memory
