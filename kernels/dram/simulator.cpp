#include "kernels/dram/simulator.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/dram/counters.hpp"

namespace upsetmc::kernels::dram {
namespace {

constexpr std::size_t lifetimes_per_record = 2048;
constexpr std::uint64_t work_between_polls = 1U << 18U;

/// Whether `other` makes a bit or chip wrong that `fault` does not.
bool adds_to(const Fault& other, const Fault& fault) {
  return other.chip != fault.chip || (other.pins & ~fault.pins) != 0;
}

std::size_t with_last(std::size_t earlier_cause, std::size_t kind) {
  return earlier_cause * counter::cause_base + kind + 1;
}

}  // namespace

Simulator::Simulator(const Fleet& fleet)
    : fleet_(fleet),
      fatal_(fleet, true),
      played_(fleet, false),
      arrivals_{played_.rate(), played_.fewest_to_fail()} {}

template <class Accept>
bool Simulator::any_present(const Region& region, Accept accept) {
  if (work_since_poll_ > work_between_polls) {
    work_since_poll_ = 0;
    stop_.poll();
  }
  ++work_since_poll_;
  return permanent_.any_overlapping(region, work_since_poll_, accept) ||
         transient_.any_overlapping(region, work_since_poll_, accept);
}

std::size_t Simulator::meeting(const Fault& fault, unsigned others) {
  std::size_t cause = 0;
  const bool met = any_present(fault.region, [&](const Fault& second) {
    if (!adds_to(second, fault)) return false;
    cause = with_last(0, second.kind);
    return others == 1 || any_present(fault.region.common(second.region), [&](const Fault& third) {
             if (!adds_to(third, fault) || !adds_to(third, second)) return false;
             cause = with_last(cause, third.kind);
             return true;
           });
  });
  return met ? with_last(cause, fault.kind) : 0;
}

bool Simulator::strikes(Draws& draws, double hours, Failure& first) {
  if (const double scrubs = std::floor(hours / fleet_.scrub_hours); scrubs != scrubs_done_) {
    scrubs_done_ = scrubs;
    transient_.clear();
  }
  const Fault fault = played_.draw(draws);
  const Code& code = fleet_.code;
  if (played_.fewest_to_fail() == 1 && wrong_per_codeword(fleet_, fault.kind) > code.corrects) {
    // It is at the limit of detection by itself, so one more wrong bit makes it silent.
    const std::size_t cause = meeting(fault, 1);
    first = {hours, cause != 0 ? cause : with_last(0, fault.kind), cause != 0};
    return true;
  }
  if (const std::size_t cause = meeting(fault, code.corrects); cause != 0) {
    first = {hours, cause, code.detects == code.corrects};
    return true;
  }
  FaultSet& home = is_permanent(fault.kind) ? permanent_ : transient_;
  home.add(fault);
  if (++faults_in_trial_ > most_faults_in_trial ||
      permanent_.size() + transient_.size() > most_faults_present) {
    throw TooManyFaults();
  }
  return false;
}

[[gnu::flatten]] void Simulator::play_fleet(Draws& draws, std::uint64_t modules, double point,
                                            Failure& first) {
  faults_in_trial_ = 0;
  arrivals_.for_modules(draws, modules, point, first.hours, [&](double kth_fault_hours) {
    permanent_.clear();
    transient_.clear();
    arrivals_.for_faults(draws, kth_fault_hours, first.hours,
                         [&](double hours) { return strikes(draws, hours, first); });
  });
}

template <class Failed>
void Simulator::for_failures(const Block& block, std::uint64_t modules, double horizon,
                             Failed failed) {
  Draws draws(block.stream);
  stop_ = block.stop;
  const double fatal_rate = static_cast<double>(modules) * fatal_.rate();
  const bool plays = played_.rate() > 0;
  // Within a trial, the points of the fatal stream come first.
  const double fatal_points = fatal_rate > 0 ? fatal_rate * horizon : 0;
  const double points = fatal_points + arrivals_.points(modules, horizon);
  for_busy_trials(draws, block.trials, points, [&](std::uint64_t trial, double point) {
    Failure first{horizon};
    if (point < fatal_points) {
      first = {point / fatal_rate, with_last(0, fatal_.draw_kind(draws)), true};
      if (plays) play_fleet(draws, modules, draws.exponential(), first);
    } else if (plays) {
      play_fleet(draws, modules, point - fatal_points, first);
    }
    if (first.hours < horizon) failed(trial, first);
  });
}

void Simulator::run(const Block& block, double mission, Tally& tally) {
  if (!can_fail()) {
    tally.record_survivors(block.trials);
    tally.immortal += block.trials;
    return;
  }
  std::uint64_t failures = 0;
  lifetimes_.clear();
  for_failures(
      block, fleet_.modules, tally.horizon_hours,
      [&](std::uint64_t /*trial*/, const Failure& failure) {
        ++failures;
        lifetimes_.push_back(failure.hours);
        if (lifetimes_.size() == lifetimes_per_record) {
          tally.record(lifetimes_);
          lifetimes_.clear();
        }
        if (failure.hours > mission) return;
        const auto step = static_cast<std::size_t>(failure.hours / mission * counter::steps);
        tally.add_count(counter::outcome(std::min(step, counter::steps - 1), failure.silent));
        tally.add_count(counter::first_cause + failure.cause);
      });
  tally.record(lifetimes_);
  tally.record_survivors(block.trials - failures);
}

void Simulator::run_single_modules(const Block& block, std::uint64_t per_trial, double mission,
                                   Tally& tally) {
  const Block singles{block.stream.branch(1), 0, block.trials * per_trial, block.stop};
  tally.add_count(counter::single_modules, singles.trials);
  for_failures(singles, 1, mission, [&](std::uint64_t /*trial*/, const Failure& /*failure*/) {
    tally.add_count(counter::failed_single_modules);
  });
}

void Simulator::sample(const StreamKey& key, double horizon, const StopToken& stop,
                       std::span<double> hours) {
  std::ranges::fill(hours, can_fail() ? horizon : never);
  if (!can_fail()) return;
  for_failures({key, 0, hours.size(), stop}, fleet_.modules, horizon,
               [&](std::uint64_t trial, const Failure& failure) { hours[trial] = failure.hours; });
}

}  // namespace upsetmc::kernels::dram
