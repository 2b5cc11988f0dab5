#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "study/quantity.hpp"

// What is accepted, in any dimension, is finite, and only an angle is negative.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using upsetmc::study::Dimension;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  for (int dimension = 0; dimension < upsetmc::study::dimension_count; ++dimension) {
    try {
      const double value =
          upsetmc::study::parse_quantity(text, static_cast<Dimension>(dimension), "key", {});
      const bool signed_kind = static_cast<Dimension>(dimension) == Dimension::angle;
      if (!std::isfinite(value) || (std::signbit(value) && !signed_kind)) std::abort();
      upsetmc::study::format_quantity(value, static_cast<Dimension>(dimension));
    } catch (const upsetmc::InputError&) {
      continue;
    }
  }
  return 0;
}
