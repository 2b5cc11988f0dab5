#include "cli/parse.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace upsetmc::cli {
namespace {

std::string last_name(const Flag& flag) { return flag.names.substr(flag.names.rfind(',') + 1); }

void declare(CLI::App& app, const Flag& flag) {
  if (flag.takes == Flag::Takes::nothing) {
    app.add_flag(flag.names, flag.help)->disable_flag_override();
    return;
  }
  CLI::Option* const option = app.add_option(flag.names)->description(flag.help);
  option->type_name(flag.value_name)->required(flag.required);
  if (flag.takes != Flag::Takes::values) return;
  // A repeated flag takes one value each time, so that it cannot swallow the study's name.
  option->take_all();
  if (option->get_positional()) option->expected(1, -1)->allow_extra_args();
}

/// Words that nothing took get a suggestion, which CLI11 does not offer.
[[noreturn]] void refuse_extra(const std::string& word, const std::vector<std::string>& names,
                               const std::string& help) {
  const auto closest = nearest(word, names);
  throw InputError(
      {}, in_quotes(word) + " was not expected",
      closest ? fmt::format("did you mean {}? See {}", *closest, help) : "see " + help);
}

}  // namespace

Parsed parse(std::span<const Command> commands, int argc, const char* const* argv) {
  CLI::App app("Monte Carlo reliability of memories, redundant systems and circuits.", "upsetmc");
  app.set_version_flag("--version",
                       fmt::format("upsetmc {} ({})", program_version, program_commit));
  app.allow_extras()->require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  app.footer("Example:\n  upsetmc run example:memory-sizes");
  std::vector<std::string> command_names;
  for (const Command& command : commands) {
    CLI::App* const sub = app.add_subcommand(command.name, command.summary);
    sub->footer("Example:\n  " + command.example);
    for (const Flag& flag : command.flags) declare(*sub, flag);
    command_names.push_back(command.name);
  }
  const auto help_hint = [&] {
    const auto chosen = app.get_subcommands();
    return fmt::format("upsetmc {}--help", chosen.empty() ? "" : chosen.front()->get_name() + " ");
  };
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return {nullptr, {}, app.help()};
  } catch (const CLI::CallForVersion& version) {
    return {nullptr, {}, std::string(version.what()) + '\n'};
  } catch (const CLI::ParseError& error) {
    throw InputError({}, error.what(), "see " + help_hint());
  }
  if (!app.remaining().empty()) refuse_extra(app.remaining().front(), command_names, help_hint());
  if (app.get_subcommands().empty()) {
    throw InputError({}, "no command was given",
                     fmt::format("choose {}, or see {}", listed(command_names, "or"), help_hint()));
  }

  const CLI::App& chosen = *app.get_subcommands().front();
  Parsed parsed{&*std::ranges::find(commands, chosen.get_name(), &Command::name),
                {{}, {argv, argv + argc}}};
  std::vector<std::string> flag_names;
  for (const Flag& flag : parsed.command->flags) {
    const std::string name = last_name(flag);
    const CLI::Option* const option = chosen.get_option(name);
    if (option->count() > 0) parsed.arguments.given[name] = option->results();
    if (name.starts_with('-')) flag_names.push_back(name);
  }
  for (const std::string& word : chosen.remaining()) {
    if (word == "--") continue;
    if (!word.starts_with('-')) flag_names.clear();
    refuse_extra(word, flag_names, help_hint());
  }
  return parsed;
}

}  // namespace upsetmc::cli
