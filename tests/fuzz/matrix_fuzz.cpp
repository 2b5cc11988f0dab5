#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/error.hpp"
#include "models/code/read/matrix.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc;
  try {
    const kernels::code::Code read = code::parse_matrix({"h.txt", "h.txt", {data, data + size}});
    // The search takes seconds on a large matrix.
    if (read.word_bits() > 24) return 0;
    const code::LightCodeword lightest = code::lightest_codeword(*read.matrix);
    std::uint64_t syndrome = 0;
    for (const std::uint32_t bit : lightest.bits) syndrome ^= read.matrix->at(bit);
    if (syndrome != 0 || lightest.bits.size() != lightest.distance) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
