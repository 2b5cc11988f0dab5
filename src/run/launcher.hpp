#pragma once

#include <optional>

namespace upsetmc::run {

/// What mpirun, srun or the like says of this process.
struct Launcher {
  int rank = 0;
  std::optional<int> tasks;
  /// False for several tasks that srun started with no way to reach each other.
  bool offers_mpi = true;
};

/// Nothing if the process was started by hand. Call it before MPI starts, since that changes the
/// environment.
std::optional<Launcher> find_launcher();

/// Where the batch script asks for it, writes the exit status to a file. A launcher that has lost a
/// node may never end, or may end with a status of its own.
void write_status_file(int status);

}  // namespace upsetmc::run
