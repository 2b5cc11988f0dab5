#include "run/run.hpp"

#include <fmt/core.h>
#include <omp.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "base/text.hpp"
#include "run/coordinator.hpp"
#include "run/signals.hpp"

namespace upsetmc::run {
namespace {

int team_size(const MpiWorld& world, const Options& options) {
  const bool set_by_environment = std::getenv("OMP_NUM_THREADS") != nullptr;
  const int wanted =
      options.threads.value_or(set_by_environment ? omp_get_max_threads() : world.own_cores());
  return std::min(wanted, omp_get_thread_limit());
}

void warn_of_crowding(const MpiWorld& world, int threads, const Warn& warn) {
  if (threads <= world.own_cores()) return;
  warn(fmt::format("{} threads a rank will share {} {}; use fewer threads{}", threads,
                   world.own_cores(), world.own_cores() == 1 ? "core" : "cores",
                   launcher_rank() ? fmt::format(", or give each rank more cores with mpirun "
                                                 "--map-by slot:PE={0} or srun --cpus-per-task={0}",
                                                 threads)
                                   : ""));
}

void warn_of_long_run(const BlockLedger& ledger, const model::Plan& plan, int cores,
                      const Warn& warn) {
  constexpr double long_seconds = 600;
  const double seconds = ledger.cost() / cores;
  if (seconds < long_seconds) return;
  const model::PlannedCase& costliest = plan.cases()[ledger.costliest_case()];
  warn(fmt::format(
      "this run will take {} {} on {} {}; its costliest case is {}, on the {} engine. Fewer "
      "--trials or a run.horizon shortens it, and Ctrl-C saves and stops",
      costliest.settings.precision ? "up to" : "roughly",
      readable_duration(seconds * hours_per_second, 2), cores, cores == 1 ? "core" : "cores",
      in_quotes(costliest.name), costliest.model->simulation().value().engine));
}

/// The main loop of every rank but 0.
void relay(MpiWorld& world, ThreadTeam& team) {
  bool signal_told = false;
  for (;;) {
    const auto message = world.poll();
    if (message) team.obey(decode<Order>(message->bytes));
    if (StopSignals::received() && !std::exchange(signal_told, true)) {
      world.send(0, encode(Report{.signalled = true}));
    }
    if (const auto report = team.report()) {
      world.send(0, encode(*report));
      if (report->answers_stop) break;
    } else if (!message) {
      team.wait(world.sending() || team.idle() ? 0.0002 : 0.002);
    }
  }
  while (world.sending()) {
    world.poll();
    usleep(100);
  }
}

Outcome serve(MpiWorld& world, std::span<const model::ModelKind> model_kinds,
              const Options& options) {
  try {
    const std::string source = world.broadcast({});
    if (source.empty()) return Outcome::served;
    const model::Plan plan(decode<study::Source>(source), model_kinds);
    ThreadTeam team(plan.cases(), team_size(world, options));
    relay(world, team);
  } catch (const std::exception& error) {
    fmt::print(stderr, "upsetmc: error: rank {}: {}\n", world.rank(), printable(error.what()));
    world.abort(3);
  }
  return Outcome::served;
}

}  // namespace

Outcome simulate(const std::function<const model::Plan&()>& read_plan,
                 std::span<const model::ModelKind> model_kinds, const Options& options) {
  const StopSignals signals;
  MpiWorld world;
  if (world.rank() != 0) return serve(world, model_kinds, options);

  std::optional<ResultFile> result_file;
  std::optional<Coordinator> coordinator;
  std::string source;
  try {
    const model::Plan& plan = read_plan();
    const int threads = team_size(world, options);
    result_file.emplace(plan, options, world.size(), threads);
    if (!result_file->nothing_to_do()) {
      warn_of_crowding(world, threads, options.warn);
      warn_of_long_run(result_file->ledger(), plan, world.size() * threads, options.warn);
      coordinator.emplace(world, *result_file, plan, options, threads);
      if (world.size() > 1) source = encode(plan.source());
    }
  } catch (const std::exception&) {
    // An empty study sends the other ranks home.
    world.broadcast({});
    throw;
  }
  StopSignals::work_started();
  world.broadcast(std::move(source));
  return coordinator ? coordinator->run() : Outcome::finished;
}

}  // namespace upsetmc::run
