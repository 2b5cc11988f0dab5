#include "run/run.hpp"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>
#include <iostream>

#include "base/text.hpp"
#include "cli/common.hpp"
#include "models/catalog/catalog.hpp"
#include "run/clock.hpp"

namespace upsetmc::cli {
namespace {

std::optional<std::uint64_t> whole_number(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

int read_threads(const std::string& text) {
  constexpr std::uint64_t most_threads = 4096;
  const auto threads = whole_number(text);
  if (!threads || *threads < 1 || *threads > most_threads) {
    throw InputError({"--threads"}, in_quotes(text) + " is not a number of threads",
                     fmt::format("give a whole number from 1 to {}", most_threads));
  }
  return static_cast<int>(*threads);
}

run::Shard read_shard(std::string_view text) {
  constexpr std::uint64_t most_shards = 1'000'000;
  const std::size_t slash = text.find('/');
  const auto index = whole_number(text.substr(0, slash));
  const auto count = slash == text.npos ? std::nullopt : whole_number(text.substr(slash + 1));
  if (!index || !count || *index >= *count || *count > most_shards) {
    throw InputError({"--shard"}, in_quotes(text) + " is not a shard",
                     "write I/N, such as 0/8, with I from 0 to N-1 and N up to a million");
  }
  return {*index, *count};
}

std::optional<double> read_seconds(const Arguments& arguments, const std::string& flag) {
  const auto text = arguments.find(flag);
  if (!text) return std::nullopt;
  const double hours = study::parse_quantity(*text, study::Dimension::duration, flag, {});
  if (hours == 0) throw InputError({flag}, "must be longer than 0", "write it like 30min");
  return hours / hours_per_second;
}

std::string default_output(const Arguments& arguments, run::Shard shard) {
  std::string study = arguments.required("STUDY");
  if (study.starts_with("example:")) study.erase(0, study.find(':') + 1);
  const std::string stem = std::filesystem::path(study).stem();
  if (shard.count == 1) return stem + ".h5";
  return fmt::format("{}.{}-of-{}.h5", stem, shard.index, shard.count);
}

run::Options read_run_options(const Arguments& arguments) {
  run::Options options;
  options.warn = warn;
  options.force = arguments.has("--force");
  options.resume = arguments.has("--resume");
  if (options.force && options.resume) {
    throw InputError({}, "--force starts afresh and --resume goes on", "give only one of them");
  }
  if (const auto threads = arguments.find("--threads")) options.threads = read_threads(*threads);
  if (const auto shard = arguments.find("--shard")) options.shard = read_shard(*shard);
  if (const auto limit = read_seconds(arguments, "--time-limit")) {
    options.deadline = run::now_seconds() + *limit;
  }
  if (const auto interval = read_seconds(arguments, "--checkpoint-interval")) {
    options.checkpoint_seconds = *interval;
  }
  options.output = arguments.find("--output").value_or(default_output(arguments, options.shard));
  return options;
}

std::string shell_word(const std::string& word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,%@";
  if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

std::string command_to_go_on(const Arguments& arguments) {
  std::string command;
  for (const std::string& word : arguments.command_line) {
    if (word != "--force" && word != "--resume") command += shell_word(word) + ' ';
  }
  return printable(command) + "--resume";
}

ExitStatus run_study(const Arguments& arguments) {
  const run::Options options = read_run_options(arguments);
  const Presentation presentation(arguments);
  study::Source source = study_source(arguments);
  for (const std::string key : {"trials", "seed", "traces"}) {
    if (const auto value = arguments.find("--" + key)) {
      source.overrides.push_back(fmt::format("run.{}={}", key, *value));
    }
  }
  std::optional<model::Plan> plan;
  const auto read = [&]() -> const model::Plan& {
    std::error_code ignored;
    if (std::filesystem::equivalent(arguments.required("STUDY"), options.output, ignored)) {
      throw InputError({options.output}, "the result would replace the study",
                       "choose another name with -o");
    }
    return plan.emplace(read_plan(source));
  };
  const run::Outcome outcome = run::simulate(read, catalog::model_kinds(), options);
  if (outcome == run::Outcome::served) return done;
  if (outcome == run::Outcome::stopped) {
    std::cerr << fmt::format(
        "upsetmc: stopped early, with the progress saved in {}. To go on, on any number of ranks:\n"
        "  {}\n",
        printable(options.output), command_to_go_on(arguments));
    return stopped_early;
  }
  const store::Reader file(options.output);
  presentation.show(plan.value(), &file);
  return done;
}

}  // namespace

Command run_command() {
  return {"run",
          "Simulate a study, write an HDF5 file and print the summary",
          "upsetmc run example:memory-sizes --trials 1e7 -o sizes.h5",
          {study_flag(),
           {"-o,--output", "FILE.h5", "The result file (default: the study's stem, here)"},
           set_flag(),
           {"--trials", "N", "Trials for each case"},
           {"--seed", "N", "The random seed"},
           {"--traces", "N", "Store the first N event traces of a system"},
           {"--threads", "N", "Threads on each rank (default: its cores)"},
           force_flag(),
           {"--resume", "", "Go on from the result file, if there is one", Flag::Takes::nothing},
           {"--time-limit", "DURATION", "Save and exit 75 within this time"},
           {"--checkpoint-interval", "DURATION", "How often to save (default 5 min)"},
           {"--shard", "I/N", "Do part I, from 0, of N; merge joins them"},
           format_flag(),
           alpha_flag()},
          run_study,
          true};
}

}  // namespace upsetmc::cli
