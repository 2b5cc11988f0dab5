#include "cli/parse.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "cli/help.hpp"

namespace upsetmc::cli {
namespace {

std::string last_name(const Flag& flag) { return flag.names.substr(flag.names.rfind(',') + 1); }

void declare(CLI::App& app, const Flag& flag) {
  if (flag.takes == Flag::Takes::nothing) {
    app.add_flag(flag.names)->disable_flag_override();
    return;
  }
  CLI::Option* const option = app.add_option(flag.names)->required(flag.required);
  if (flag.takes != Flag::Takes::values) return;
  // A repeated flag takes one value each time, so that it cannot swallow the study's name.
  option->take_all();
  if (option->get_positional()) option->expected(1, -1)->allow_extra_args();
}

std::string choice_of_commands(std::span<const Command> commands) {
  std::vector<std::string> names;
  for (const Command& command : commands) names.push_back(command.name);
  return fmt::format("choose {}, or see upsetmc --help", listed(names, "or"));
}

std::string advice_on_command(const std::string& word, std::span<const Command> commands) {
  if (word.starts_with('-')) return "flags come after the command: " + choice_of_commands(commands);
  std::map<std::string, std::string> meanings{
      {"simulate", "run"},    {"resume", "run --resume"}, {"check", "validate"},
      {"verify", "validate"}, {"show", "report"},         {"summary", "report"},
      {"plot", "report"},     {"join", "merge"},          {"combine", "merge"},
      {"list", "example"},    {"help", "--help"},         {"version", "--version"}};
  for (const Command& command : commands) meanings[command.name] = command.name;
  const std::string lower = ascii_lower(word);
  std::error_code ignored;
  if (!meanings.contains(lower) && (word.find_first_of("./:") != std::string::npos ||
                                    std::filesystem::is_regular_file(word, ignored))) {
    if (lower.ends_with(".h5"))
      return fmt::format("to see its results, write upsetmc report {}", word);
    return fmt::format("write upsetmc run {0} to simulate it, or upsetmc exact {0} to solve it",
                       word);
  }
  std::vector<std::string> known;
  known.reserve(meanings.size());
  for (const auto& entry : meanings) known.push_back(entry.first);
  const auto closest = nearest(word, known);
  return closest ? fmt::format("did you mean {}? See upsetmc --help", meanings.at(*closest))
                 : choice_of_commands(commands);
}

std::string advice_on_flag(const std::string& word, const Command& chosen,
                           std::span<const Command> commands) {
  const std::string name = word.starts_with("-o") ? "--output" : word.substr(0, word.find('='));
  std::vector<std::string> own_flags;
  std::vector<std::string> takers;
  for (const Command& command : commands) {
    for (const Flag& flag : command.flags) {
      if (!flag.names.starts_with('-')) continue;
      if (&command == &chosen) own_flags.push_back(last_name(flag));
      if (&command != &chosen && last_name(flag) == name) takers.push_back(command.name);
    }
  }
  if (name == "--output" && std::ranges::count(own_flags, name) == 0) {
    return chosen.name + " prints to standard output, so write > FILE";
  }
  const std::string help = fmt::format("upsetmc {} --help", chosen.name);
  if (!takers.empty()) return fmt::format("it is a flag of {}; see {}", listed(takers), help);
  const auto closest = nearest(name, own_flags);
  return closest ? fmt::format("did you mean {}? See {}", *closest, help)
                 : fmt::format("the flags of {} are {}", chosen.name, listed(own_flags));
}

/// CLI11 offers no advice on words that nothing took.
void refuse_extras(const CLI::App& app, const Command* chosen, std::span<const Command> commands) {
  for (const std::string& word : app.remaining()) {
    if (word == "--") continue;
    throw InputError({}, in_quotes(word) + " is not a command", advice_on_command(word, commands));
  }
  if (chosen == nullptr) throw InputError({}, "no command was given", choice_of_commands(commands));
  for (const std::string& word : app.get_subcommands().front()->remaining()) {
    if (word == "--") continue;
    throw InputError({}, in_quotes(word) + " was not expected",
                     word.starts_with('-') ? advice_on_flag(word, *chosen, commands)
                                           : fmt::format("see upsetmc {} --help", chosen->name));
  }
}

/// The words as CLI11 takes them, last first, with `help run` turned into `run --help`.
std::vector<std::string> words_to_parse(std::span<const std::string> command_line) {
  std::vector<std::string> words(command_line.rbegin(), command_line.rend() - 1);
  if (!words.empty() && (words.back() == "help" || words.back() == "version")) {
    const std::string flag = "--" + words.back();
    words.pop_back();
    words.insert(words.begin(), flag);
  }
  return words;
}

}  // namespace

Parsed parse(std::span<const Command> commands, std::span<const std::string> command_line) {
  CLI::App app;
  app.set_version_flag("--version",
                       fmt::format("upsetmc {} ({})", program_version, program_commit));
  app.allow_extras()->require_subcommand(0, 1);
  declare(app, no_mpi_flag());
  for (const Command& command : commands) {
    CLI::App* const sub = app.add_subcommand(command.name);
    for (const Flag& flag : command.flags) declare(*sub, flag);
  }
  const auto chosen = [&]() -> const Command* {
    if (app.get_subcommands().empty()) return nullptr;
    return &*std::ranges::find(commands, app.get_subcommands().front()->get_name(), &Command::name);
  };
  try {
    app.parse(words_to_parse(command_line));
  } catch (const CLI::CallForHelp&) {
    return {nullptr, {}, chosen() != nullptr ? command_help(*chosen()) : program_help(commands)};
  } catch (const CLI::CallForVersion& version) {
    return {nullptr, {}, std::string(version.what()) + '\n'};
  } catch (const CLI::ParseError& error) {
    throw InputError(
        {}, error.what(),
        fmt::format("see upsetmc {}--help", chosen() != nullptr ? chosen()->name + " " : ""));
  }
  refuse_extras(app, chosen(), commands);

  Parsed parsed{chosen(), {{}, {command_line.begin(), command_line.end()}}};
  for (const Flag& flag : parsed.command->flags) {
    const std::string name = last_name(flag);
    const CLI::Option* const option = app.get_subcommands().front()->get_option(name);
    if (option->count() > 0) parsed.arguments.given[name] = option->results();
  }
  return parsed;
}

}  // namespace upsetmc::cli
