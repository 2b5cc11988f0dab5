#include "cli/program.hpp"

#include <csignal>
#include <cstdlib>
#include <iostream>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/parse.hpp"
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

ExitStatus execute(int argc, const char* const* argv) {
  const bool speaks = run::launcher_rank().value_or(0) == 0;
  const std::vector<Command> commands{run_command(),      exact_command(), report_command(),
                                      validate_command(), merge_command(), solve_command(),
                                      example_command()};
  const Parsed parsed = parse(commands, argc, argv);
  if (parsed.command == nullptr) {
    if (speaks) std::cout << parsed.text;
    return done;
  }
  return speaks || parsed.command->uses_ranks ? parsed.command->execute(parsed.arguments) : done;
}

int fail(ExitStatus status, const std::string& message) {
  std::cerr << "upsetmc: error: " + printable(message) + '\n';
  return status;
}

}  // namespace

int run_program(int argc, const char* const* argv) noexcept {
  // A file-size limit then fails the write, as a full disk does, and does not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  bool alike_on_all_ranks = false;
  try {
    choose_instruction_set();
    alike_on_all_ranks = true;
    const ExitStatus status = execute(argc, argv);
    if (!std::cout.flush()) throw RunError("standard output could not be written");
    return status;
  } catch (const InputError& error) {
    // The other ranks leave quietly, so that the launcher does not end rank 0 before it has spoken.
    if (alike_on_all_ranks && run::launcher_rank().value_or(0) != 0) return done;
    return fail(bad_input, error.what());
  } catch (const RunError& error) {
    return fail(failed, error.what());
  } catch (const std::bad_alloc&) {
    return fail(failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(failed, std::string(error.what()) + "; this is a bug in upsetmc, please report it");
  }
}

}  // namespace upsetmc::cli
