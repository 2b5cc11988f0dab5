#include "cli/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/common.hpp"
#include "cli/parse.hpp"
#include "cli/run.hpp"
#include "kernels/core/isa.hpp"
#include "run/mpi_world.hpp"

namespace upsetmc::cli {
namespace {

void choose_instruction_set() {
  const char* const name = std::getenv("UPSETMC_ISA");
  if (name == nullptr || *name == '\0' || kernels::select_isa(ascii_lower(name))) return;
  throw InputError({"UPSETMC_ISA"}, in_quotes(name) + " is not available on this processor",
                   "choose " + listed(kernels::available_isas(), "or"));
}

/// A task above rank 0, given a command other than `run`. Without MPI it cannot tell whether rank 0
/// was given the same, so it must neither repeat the output nor seem to have done the work.
ExitStatus execute_beside_rank_0(const Parsed& parsed, int rank) {
  const std::string& name = parsed.command->name;
  const std::string cure = "; add --no-mpi to make each task work alone";
  if (name != "validate") {
    warn(fmt::format("MPI rank {} leaves `{}` to MPI rank 0{}", rank, name, cure));
    return done;
  }
  // Here the exit status is the answer.
  if (std::freopen("/dev/null", "w", stdout) == nullptr) throw RunError("/dev/null is missing");
  const ExitStatus status = parsed.command->execute(parsed.arguments);
  if (status == rejected) {
    warn(fmt::format("MPI rank {} rejects a case of {}, but only MPI rank 0 prints a summary{}",
                     rank, parsed.arguments.required("FILE"), cure));
  }
  return status;
}

ExitStatus execute(run::MpiWorld& world, std::span<const std::string> command_line) {
  RunCommand run_command(world);
  std::vector<Command> commands{run_command.command(), exact_command(), report_command(),
                                validate_command(),    merge_command(), solve_command(),
                                example_command()};
  for (Command& command : commands) command.flags.push_back(no_mpi_flag());
  // The flag takes effect before parsing, and only in its bare form.
  for (const std::string& word : command_line) {
    if (!word.starts_with("--no-mpi=")) continue;
    throw InputError({word}, "this flag takes no value", "write --no-mpi, or leave it out");
  }

  const auto name = std::find_if(command_line.begin() + 1, command_line.end(),
                                 [](const std::string& word) { return !word.starts_with('-'); });
  if (name != command_line.end() && *name == "run") {
    if (!run_command.join_ranks(command_line)) return bad_input;
    if (world.rank() != 0) {
      run_command.serve([&] { return parse(commands, command_line).arguments; });
      return done;
    }
  }
  const Parsed parsed = parse(commands, command_line);
  if (parsed.command == nullptr) {
    if (world.rank() == 0) std::cout << parsed.text;
    return done;
  }
  if (world.rank() != 0) return execute_beside_rank_0(parsed, world.rank());
  return parsed.command->execute(parsed.arguments);
}

int fail(ExitStatus status, const std::string& message) {
  std::cerr << "upsetmc: error: " + printable(message) + '\n';
  return status;
}

/// Every error ends here, as one message.
int status_of(run::MpiWorld& world, std::span<const std::string> command_line) {
  try {
    choose_instruction_set();
    const ExitStatus status = execute(world, command_line);
    if (!std::cout.flush()) throw RunError("standard output could not be written");
    return status;
  } catch (const InputError& error) {
    return fail(bad_input, error.what());
  } catch (const RunError& error) {
    return fail(failed, error.what());
  } catch (const std::bad_alloc&) {
    return fail(failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(failed, std::string(error.what()) + "; this is a bug in upsetmc, please report it");
  }
}

}  // namespace

int run_program(int argc, const char* const* argv) noexcept {
  // A file-size limit then fails the write, as a full disk does, and does not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  std::vector<std::string> command_line(argv, argv + argc);
  if (command_line.empty()) command_line.emplace_back("upsetmc");
  const bool alone = std::ranges::count(command_line, no_mpi_flag().names) > 0;
  run::MpiWorld world(alone ? std::nullopt : run::find_launcher());
  const int status = status_of(world, command_line);
  world.leave(status);
  return status;
}

}  // namespace upsetmc::cli
