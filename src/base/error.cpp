#include "base/error.hpp"

#include <fmt/format.h>

namespace upsetmc {

std::string located(const Origin& origin, const std::string& text) {
  if (origin.source.empty()) return text;
  if (origin.line == 0) return fmt::format("{}: {}", origin.source, text);
  return fmt::format("{}:{}: {}", origin.source, origin.line, text);
}

InputError::InputError(const Origin& origin, const std::string& cause, const std::string& fix)
    : std::runtime_error(located(origin, fix.empty() ? cause : cause + "; " + fix)) {}

}  // namespace upsetmc
