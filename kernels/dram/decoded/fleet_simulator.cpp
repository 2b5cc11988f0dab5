#include "kernels/dram/decoded/fleet_simulator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace upsetmc::kernels::dram::decoded {

FleetSimulator::FleetSimulator(const Design& design, std::vector<double> silent_by_weight)
    : modules_(design.modules),
      module_blocks_(static_cast<double>(design.module_blocks())),
      module_(design, std::move(silent_by_weight)) {}

template <class Failed>
void FleetSimulator::for_failures(const Block& block, std::uint64_t modules, double horizon,
                                  Failed failed) {
  Draws draws(block.stream);
  const Arrivals arrivals = module_.arrivals();
  const double blocks = static_cast<double>(modules) * module_blocks_;
  // Within a trial, the points that stand for suspect blocks at time 0 come first.
  const double start_points = -blocks * std::log1p(-module_.weak_suspects());
  const double points = start_points + arrivals.points(modules, horizon);
  if (points == 0) return;
  for_busy_trials(draws, block.trials, points, [&](std::uint64_t trial, double point) {
    module_.start_trial(block.stop);
    if (point < start_points) {
      if (const auto bad = module_.read_healthy(draws, blocks, point))
        return failed(trial, 0, *bad);
      point = draws.exponential();
    } else {
      point -= start_points;
    }
    if (arrivals.rate == 0) return;
    double end = horizon;
    BadRead first;
    arrivals.for_modules(draws, modules, point, end, [&](double kth_fault_hours) {
      module_.renew();
      arrivals.for_faults(draws, kth_fault_hours, end, [&](double hours) {
        const auto bad = module_.strike(draws, hours);
        if (bad) std::tie(end, first) = std::pair(hours, *bad);
        return bad.has_value();
      });
    });
    if (end < horizon) failed(trial, end, first);
  });
}

void FleetSimulator::count(std::size_t first_counter, const BadRead& read) {
  counted_[first_counter] += {1, read.silent_share, read.silent_share * read.silent_share};
}

void FleetSimulator::run(const Block& block, double mission, const Extras& extras, Tally& tally) {
  lifetimes_.clear();
  counted_.clear();
  const auto count_cause = [&](std::uint64_t /*trial*/, double /*hours*/, const BadRead& read) {
    count(counter::of_cause(read.cause.number()), read);
  };
  for_failures(block, modules_, tally.horizon_hours,
               [&](std::uint64_t trial, double hours, const BadRead& read) {
                 lifetimes_.push_back(hours);
                 if (hours > mission) return;
                 const auto step = static_cast<std::size_t>(hours / mission * counter::steps);
                 count(counter::in_step(std::min(step, counter::steps - 1)), read);
                 if (extras.single_modules == 0) count_cause(trial, hours, read);
               });
  const std::uint64_t survivors = block.trials - lifetimes_.size();
  tally.record(lifetimes_);
  tally.record_survivors(survivors);
  if (module_.arrivals().rate == 0) tally.immortal += survivors;

  if (extras.single_modules > 0) {
    const Block singles{block.stream.branch(1), 0, block.trials * extras.single_modules,
                        block.stop};
    tally.add_count(counter::single_modules, singles.trials);
    for_failures(singles, 1, mission, count_cause);
  }
  for (const auto& [first_counter, failures] : counted_) failures.store_at(tally, first_counter);

  if (extras.trials_per_weak_block > 0) {
    Draws draws(block.stream.branch(2));
    const std::uint64_t suspects = (block.trials - 1) / extras.trials_per_weak_block + 1;
    const auto counts = module_.sample_healthy(draws, suspects);
    tally.add_count(counter::weak_blocks, suspects);
    tally.add_count(counter::weak_due, counts[static_cast<std::size_t>(Read::due)]);
    tally.add_count(counter::weak_sdc, counts[static_cast<std::size_t>(Read::sdc)]);
  }
}

void FleetSimulator::sample(const StreamKey& key, double horizon, const StopToken& stop,
                            std::span<double> hours) {
  std::ranges::fill(hours, module_.arrivals().rate > 0 ? horizon : never);
  for_failures({key, 0, hours.size(), stop}, modules_, horizon,
               [&](std::uint64_t trial, double at, const BadRead& /*read*/) { hours[trial] = at; });
}

}  // namespace upsetmc::kernels::dram::decoded
