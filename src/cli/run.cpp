#include "cli/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <iostream>

#include "base/text.hpp"
#include "cli/common.hpp"
#include "cli/result_output.hpp"
#include "models/catalog/catalog.hpp"
#include "run/run.hpp"
#include "run/signals.hpp"
#include "run/start_up.hpp"
#include "run/study_difference.hpp"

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
  const std::string stem = study == "-" ? "stdin" : std::filesystem::path(study).stem();
  if (shard.count == 1) return stem + ".h5";
  return fmt::format("{}.{}-of-{}.h5", stem, shard.index, shard.count);
}

run::Options read_run_options(const Arguments& arguments, double started, int own_cores) {
  run::Options options;
  options.own_cores = own_cores;
  options.warn = warn;
  options.force = arguments.has("--force");
  options.resume = arguments.has("--resume");
  if (options.force && options.resume) {
    throw InputError({}, "--force starts afresh and --resume goes on", "give only one of them");
  }
  if (const auto threads = arguments.find("--threads")) options.threads = read_threads(*threads);
  if (const auto shard = arguments.find("--shard")) options.shard = read_shard(*shard);
  if (const auto limit = read_seconds(arguments, "--time-limit")) {
    options.deadline = started + *limit;
  }
  if (const auto interval = read_seconds(arguments, "--checkpoint-interval")) {
    options.checkpoint_seconds = *interval;
  }
  if (const auto timeout = read_seconds(arguments, "--rank-timeout")) {
    options.rank_timeout_seconds = *timeout;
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
  std::vector<std::string> words = arguments.command_line;
  std::erase(words, "--force");
  std::erase(words, "--resume");
  words.insert(std::ranges::find(words, "--"), "--resume");
  std::string command;
  for (const std::string& word : words) command += (command.empty() ? "" : " ") + shell_word(word);
  return printable(command);
}

/// What every rank must have been given alike. Nodes may differ, so the threads may too.
std::string shared_arguments(std::span<const std::string> command_line) {
  std::string shared;
  for (std::size_t i = 1; i < command_line.size(); ++i) {
    const std::string& word = command_line[i];
    if (word == "--threads" || word.starts_with("--threads=") ||
        command_line[i - 1] == "--threads") {
      continue;
    }
    shared += (shared.empty() ? "" : " ") + shell_word(word);
  }
  return shared;
}

void check_output(const Arguments& arguments, const run::Options& options) {
  std::error_code ignored;
  if (std::filesystem::equivalent(arguments.required("STUDY"), options.output, ignored)) {
    throw InputError({options.output}, "the result would replace the study",
                     "choose another name with -o");
  }
  // A run that was begun under any name may be finished.
  if (!options.resume || !std::filesystem::is_regular_file(options.output, ignored)) {
    check_output_name(options.output);
  }
}

/// A resumed file goes on under the defaults that its trials began with.
model::Plan plan_to_run(study::Source source, const run::Options& options) {
  std::error_code ignored;
  if (options.resume && std::filesystem::is_regular_file(options.output, ignored)) {
    source.version = store::Reader(options.output).source().version;
  }
  model::Plan plan = read_plan(source);
  if (source.version == study::current_version) return plan;
  source = plan.source();
  source.version = study::current_version;
  std::optional<std::string> difference;
  try {
    difference = run::first_difference({source, plan.model_kinds()}, plan, options.output,
                                       run::Trials::must_match, run::Verdict::may_differ);
  } catch (const InputError& error) {
    difference = error.what();
  }
  if (difference) {
    warn(
        fmt::format("{} goes on as the release that began it read the study. A new run would "
                    "differ: {}",
                    options.output, *difference));
  }
  return plan;
}

}  // namespace

bool RunCommand::join_ranks(std::span<const std::string> command_line) {
  run::stop_signals::listen(world_.rank());
  world_.start();
  const bool names_a_file = std::ranges::any_of(command_line.subspan(1), [](const auto& word) {
    std::error_code ignored;
    return !word.starts_with('/') && std::filesystem::is_regular_file(word, ignored);
  });
  if (!run::check_same_work(world_, shared_arguments(command_line), names_a_file, warn)) {
    return false;
  }
  own_cores_ = run::share_out_cores(world_, warn);
  return true;
}

void RunCommand::serve(const std::function<Arguments()>& parse_arguments) {
  run::serve(world_, catalog::model_kinds(),
             [&] { return read_run_options(parse_arguments(), started_, own_cores_); });
}

ExitStatus RunCommand::lead(const Arguments& arguments) {
  const run::Options options = read_run_options(arguments, started_, own_cores_);
  check_output(arguments, options);
  const Presentation presentation(arguments);
  study::Source source = study_source(arguments);
  for (const std::string key : {"trials", "seed", "traces"}) {
    if (const auto value = arguments.find("--" + key)) {
      source.overrides.push_back(fmt::format("run.{}={}", key, *value));
    }
  }
  const model::Plan plan = plan_to_run(source, options);
  if (run::simulate(world_, plan, options) == run::Outcome::stopped) {
    std::cerr << fmt::format(
        "upsetmc: stopped early, with the progress saved in {}. To go on, on any number of ranks:\n"
        "  {}\n",
        printable(options.output), command_to_go_on(arguments));
    return stopped_early;
  }
  run::stop_signals::work_ended();
  conclude(options.output, plan, presentation);
  return done;
}

Command RunCommand::command() {
  return {
      "run",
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
       {"--rank-timeout", "DURATION", "When a silent rank's work goes to others (default 1 min)"},
       {"--shard", "I/N", "Do part I, from 0, of N; merge joins them"},
       format_flag(),
       details_flag(),
       alpha_flag()},
      [this](const Arguments& arguments) { return lead(arguments); }};
}

}  // namespace upsetmc::cli
