#include "run/launcher.hpp"

#include <array>
#include <cstdlib>
#include <fstream>
#include <utility>

namespace upsetmc::run {
namespace {

std::optional<int> environment_number(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? std::nullopt : std::optional(std::atoi(text));
}

}  // namespace

std::optional<Launcher> find_launcher() {
  // srun comes last, since within a Slurm job it also starts the helpers of the other two.
  constexpr std::array names{std::pair("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
                             std::pair("PMI_RANK", "PMI_SIZE"),
                             std::pair("PMIX_RANK", "SLURM_STEP_NUM_TASKS")};
  for (const auto& [rank_name, size_name] : names) {
    if (const auto rank = environment_number(rank_name)) {
      return Launcher{*rank, environment_number(size_name)};
    }
  }
  const auto tasks = environment_number("SLURM_STEP_NUM_TASKS");
  if (tasks > 1 && environment_number("SLURM_PROCID")) return Launcher{0, tasks, false};
  return std::nullopt;
}

void write_status_file(int status) {
  if (const char* const path = std::getenv("UPSETMC_STATUS_FILE")) {
    std::ofstream(path) << status << '\n';
  }
}

}  // namespace upsetmc::run
