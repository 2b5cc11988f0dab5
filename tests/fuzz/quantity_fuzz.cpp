#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "study/quantity.hpp"

// What is accepted, in any dimension, is finite and not negative.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using upsetmc::study::Dimension;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  for (int dimension = 0; dimension <= static_cast<int>(Dimension::flux); ++dimension) {
    try {
      const double value =
          upsetmc::study::parse_quantity(text, static_cast<Dimension>(dimension), "key", {});
      if (!std::isfinite(value) || std::signbit(value)) std::abort();
      upsetmc::study::format_quantity(value, static_cast<Dimension>(dimension));
    } catch (const upsetmc::InputError&) {
      continue;
    }
  }
  return 0;
}
