#include "cli/help.hpp"

#include <fmt/format.h>

namespace upsetmc::cli {
namespace {

std::string help_entry(const std::string& name, const std::string& text) {
  return fmt::format("  {:30}  {}\n", name, text);
}

std::string options_heading() {
  return "\nOptions:\n" + help_entry("-h,--help", "Print this help message and exit");
}

}  // namespace

std::string program_help(std::span<const Command> commands) {
  std::string text =
      "Monte Carlo reliability of memories, redundant systems and circuits.\n"
      "Usage: upsetmc [OPTIONS] [SUBCOMMAND]\n" +
      options_heading() + help_entry("--version", "Print the version and exit") +
      "\nSubcommands:\n";
  for (const Command& command : commands) text += help_entry(command.name, command.summary);
  return text + "\nExample:\n  upsetmc run example:memory-sizes\n";
}

std::string command_help(const Command& command) {
  std::string usage = fmt::format("Usage: upsetmc {} [OPTIONS]", command.name);
  std::string positionals;
  std::string options;
  for (const Flag& flag : command.flags) {
    const bool positional = !flag.names.starts_with('-');
    const bool many = positional && flag.takes == Flag::Takes::values;
    if (positional) {
      const std::string word = flag.names + (many ? "..." : "");
      usage += flag.required ? " " + word : " [" + word + "]";
    }
    (positional ? positionals : options) += help_entry(
        fmt::format("{}{}{}{}{}", flag.names, flag.value_name.empty() ? "" : " ", flag.value_name,
                    many ? " ..." : "", flag.required ? " REQUIRED" : ""),
        flag.help);
  }
  return fmt::format("{}\n{}\n\nPositionals:\n{}{}{}\nExample:\n  {}\n", command.summary, usage,
                     positionals, options_heading(), options, command.example);
}

}  // namespace upsetmc::cli
