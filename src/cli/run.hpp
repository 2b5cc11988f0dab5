#pragma once

#include <functional>
#include <span>
#include <string>

#include "cli/command.hpp"
#include "run/clock.hpp"
#include "run/mpi_world.hpp"

namespace upsetmc::cli {

/// `run` on one rank among the launcher's, or alone.
class RunCommand {
 public:
  explicit RunCommand(run::MpiWorld& world) : world_(world) {}

  /// Its `execute` is rank 0's part, and needs join_ranks() first.
  Command command();
  /// Comes before the command line is parsed, so that a slip on one rank leaves no other waiting.
  /// If the ranks were given different work, rank 0 throws and the others get false.
  bool join_ranks(std::span<const std::string> command_line);
  /// The part of every other rank.
  void serve(const std::function<Arguments()>& parse_arguments);

 private:
  ExitStatus lead(const Arguments& arguments);

  run::MpiWorld& world_;
  double started_ = run::now_seconds();  ///< The time limit counts the start of MPI too.
  int own_cores_ = 1;
};

}  // namespace upsetmc::cli
