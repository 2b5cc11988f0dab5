#include "run/launcher.hpp"

#include <cstdlib>
#include <fstream>

namespace upsetmc::run {
namespace {

std::optional<int> environment_number(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? std::nullopt : std::optional(std::atoi(text));
}

}  // namespace

std::optional<Launcher> find_launcher() {
  if (const auto rank = environment_number("OMPI_COMM_WORLD_RANK")) {
    return Launcher{*rank, environment_number("OMPI_COMM_WORLD_SIZE")};
  }
  const auto step_tasks = environment_number("SLURM_STEP_NUM_TASKS");
  if (const auto rank = environment_number("PMI_RANK")) {
    // A step of several tasks inherits these from the one-task shell in which srun was typed.
    const auto tasks = environment_number("PMI_SIZE");
    if (tasks != 1 || step_tasks <= 1) return Launcher{*rank, tasks};
  }
  if (const auto rank = environment_number("PMIX_RANK")) return Launcher{*rank, step_tasks};
  if (step_tasks > 1 && environment_number("SLURM_PROCID")) return Launcher{0, step_tasks, false};
  return std::nullopt;
}

void write_status_file(int status) {
  if (const char* const path = std::getenv("UPSETMC_STATUS_FILE")) {
    std::ofstream(path) << status << '\n';
  }
}

}  // namespace upsetmc::run
