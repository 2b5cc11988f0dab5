#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

// The man page and Tab completion are made from this text, so its layout is ours and not that of
// whichever CLI11 a site has.
namespace upsetmc::cli {

std::string program_help(std::span<const Command> commands);
std::string command_help(const Command& command);

}  // namespace upsetmc::cli
