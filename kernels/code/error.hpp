#pragma once

#include <compare>
#include <cstdint>

namespace upsetmc::kernels::code {

/// A wrong symbol, and the bits of it that are wrong.
struct Error {
  std::uint32_t position = 0;
  std::uint32_t value = 1;
  auto operator<=>(const Error&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

/// What a search for the errors behind a syndrome comes to.
enum class Search { clean, found, failed };

}  // namespace upsetmc::kernels::code
