#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace upsetmc::cli {

struct Parsed {
  const Command* command = nullptr;  ///< Null when the user asked only for `text`.
  Arguments arguments;
  std::string text;  ///< Help or the version.
};

/// Throws InputError for bad usage.
Parsed parse(std::span<const Command> commands, std::span<const std::string> command_line);

}  // namespace upsetmc::cli
