#include "run/start_up.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/error.hpp"

namespace upsetmc::run {

bool check_same_work(MpiWorld& world, const std::string& arguments, bool names_a_file,
                     const Warn& warn) {
  if (const auto other = world.first_rank_where(arguments != world.broadcast(arguments, 0))) {
    const std::string theirs = world.broadcast(arguments, *other);
    if (world.rank() != 0) return false;
    throw InputError({},
                     fmt::format("the MPI ranks share one run, but rank 0 was given `{}` and rank "
                                 "{} was given `{}`",
                                 arguments, *other, theirs),
                     "add --no-mpi to make each task work alone");
  }
  // Another folder alone is no sign: a launcher picks one if a node lacks rank 0's.
  std::error_code ignored;
  const std::string folder = std::filesystem::current_path(ignored);
  const auto other = world.first_rank_where(folder != world.broadcast(folder, 0) && names_a_file);
  if (other && world.rank() == 0) {
    warn(world.name_of(*other) +
         " started in another folder, whose files are not read: all the ranks share the study in " +
         folder + "; add --no-mpi to make each task work alone");
  }
  return true;
}

int share_out_cores(const MpiWorld& world, const Warn& warn) {
  cpu_set_t mask;
  CPU_ZERO(&mask);
  sched_getaffinity(0, sizeof mask, &mask);
  std::array<int, CPU_SETSIZE> mine{};
  for (std::size_t core = 0; core < mine.size(); ++core) {
    mine[core] = CPU_ISSET(core, &mask) ? 1 : 0;
  }
  const std::vector<int> users = world.sum_over_node(mine);
  int sharing = 1;
  for (std::size_t core = 0; core < mine.size(); ++core) {
    sharing = std::max(sharing, mine[core] * users[core]);
  }

  // OpenMP's binding narrows the mask to its first place, and knows nothing of the other ranks.
  const bool stacked = sharing > 1 && omp_get_proc_bind() != omp_proc_bind_false &&
                       omp_get_num_places() > 1 && omp_get_num_procs() > CPU_COUNT(&mask);
  const auto bound = world.first_rank_where(stacked);
  const auto crowded = world.first_rank_where(sharing > std::max(1, CPU_COUNT(&mask)));
  if (bound && world.rank() == 0) {
    warn(world.name_of(*bound) +
         " shares a core with another rank while other cores stand idle, because OpenMP binds the "
         "threads of each rank to the same cores; unset OMP_PROC_BIND and OMP_PLACES, or give each "
         "rank its own cores with mpirun --map-by slot:PE=THREADS or srun --cpus-per-task=THREADS");
  } else if (crowded && world.rank() == 0) {
    warn(world.name_of(*crowded) +
         " shares a core with another rank; start fewer ranks on a node, or give them more cores");
  }
  return std::max(1, omp_get_num_procs() / sharing);
}

}  // namespace upsetmc::run
