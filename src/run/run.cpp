#include "run/run.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <memory>

#include "base/text.hpp"
#include "run/coordinator.hpp"
#include "run/signals.hpp"

namespace upsetmc::run {
namespace {

int team_size(const Options& options) {
  const bool set_by_environment = std::getenv("OMP_NUM_THREADS") != nullptr;
  const int wanted =
      options.threads.value_or(set_by_environment ? omp_get_max_threads() : options.own_cores);
  return std::min(wanted, omp_get_thread_limit());
}

void warn_of_crowding(const MpiWorld& world, int threads, const Options& options) {
  if (threads <= options.own_cores) return;
  options.warn(fmt::format("{} threads a rank will share {} {}; use fewer threads{}", threads,
                           options.own_cores, options.own_cores == 1 ? "core" : "cores",
                           world.launched()
                               ? fmt::format(", or give each rank more cores with mpirun "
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
void relay(MpiWorld& world, const model::Plan& plan, int threads) {
  auto team = std::make_unique<ThreadTeam>(plan.cases(), threads);
  bool signal_told = false;
  for (;;) {
    const auto message = world.poll();
    if (message) {
      const auto order = decode<Order>(message->bytes);
      if (order.kind == Order::Kind::forget) {
        team.reset();
        team = std::make_unique<ThreadTeam>(plan.cases(), threads);
        world.send(0, encode(Report{.need = Need::now, .answers_forget = true}));
      } else {
        team->obey(order);
      }
    }
    if (stop_signals::received() && !std::exchange(signal_told, true)) {
      world.send(0, encode(Report{.signalled = true}));
    }
    if (const auto report = team->report()) {
      world.send(0, encode(*report));
      if (report->answers_stop) break;
    } else if (!message) {
      team->wait(world.transferring() || team->idle() ? 0.0002 : 0.002);
    }
  }
  while (world.transferring()) {
    world.poll();
    usleep(100);
  }
}

}  // namespace

Outcome simulate(MpiWorld& world, const model::Plan& plan, const Options& options) {
  const int threads = team_size(options);
  ResultFile result_file(plan, options, world.size(), threads);
  if (result_file.nothing_to_do()) return Outcome::finished;
  warn_of_crowding(world, threads, options);
  warn_of_long_run(result_file.ledger(), plan, world.size() * threads, options.warn);
  Coordinator coordinator(world, result_file, plan, options, threads);
  stop_signals::work_started();
  if (world.size() > 1) world.announce(encode(plan.source()));
  return coordinator.run();
}

void serve(MpiWorld& world, std::span<const model::ModelKind> model_kinds,
           const std::function<Options()>& read_options) {
  try {
    const std::string source = world.announcement();
    if (source.empty()) return;
    const int threads = team_size(read_options());
    relay(world, model::Plan(decode<study::Source>(source), model_kinds), threads);
  } catch (const std::exception& error) {
    fmt::print(stderr, "upsetmc: error: rank {}: {}\n", world.rank(), printable(error.what()));
    world.abort(3);
  }
}

}  // namespace upsetmc::run
