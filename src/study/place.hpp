#pragma once

#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/text.hpp"

namespace upsetmc::study {

/// A key and where its value stands: what an error points at.
struct Place {
  std::string_view key;
  const Origin& origin;

  InputError error(const std::string& cause, const std::string& fix) const {
    // A flag's origin, "--set memory.size", names the key already.
    const bool named = origin.line == 0 && origin.source.ends_with(" " + std::string(key));
    return {origin, key.empty() || named ? cause : printable(key) + ": " + cause, fix};
  }

  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const {
    throw error(cause, fix);
  }
};

}  // namespace upsetmc::study
