#include "kernels/system/direct.hpp"

#include <algorithm>
#include <optional>

#include "kernels/system/downtime.hpp"

namespace upsetmc::kernels::system {
namespace {

std::vector<double> initial_rates(const TreeState& machine) {
  std::vector<double> rates(machine.tree().components.size());
  for (Node node = 0; node < rates.size(); ++node) rates[node] = machine.rate(node);
  return rates;
}

}  // namespace

struct DirectEngine::Trial {
  Draws& draws;
  Tally& tally;
  const StopToken& stop;
  double now = 0;
  std::optional<Trace> trace;
  std::optional<DowntimeRecorder> downtime;
};

DirectEngine::DirectEngine(std::shared_ptr<const Tree> tree, std::vector<ExternalSampler> samplers,
                           const Limits& limits)
    : machine_(std::move(tree)),
      clocks_(initial_rates(machine_)),
      limits_(limits),
      samplers_(std::move(samplers)) {
  for (Node node = 0; node < machine_.tree().first_gate(); ++node) {
    const Component& part = machine_.tree().components[node];
    if (part.external) externals_.push_back(node);
    if (part.failed_at_start > 0) doubtful_.push_back(node);
    repairable_ |= part.restorable();
  }
  if (needs_upkeep(machine_.tree())) upkeep_.emplace(machine_);
}

void DirectEngine::retime() {
  for (const Node component : machine_.retimed()) clocks_.set(component, machine_.rate(component));
  machine_.retimed().clear();
}

void DirectEngine::draw_start(Trial& trial) {
  machine_.reset();
  if (!upkeep_) {
    clocks_.reset();
    if (doubtful_.empty()) return;
  }
  failed_at_start_.clear();
  for (const Node node : doubtful_) {
    if (trial.draws.uniform() < machine_.tree().components[node].failed_at_start) {
      failed_at_start_.push_back(node);
    }
  }
  machine_.start_with(failed_at_start_, &trial.draws);
}

/// False if the failure goes undetected, which ends the trial.
inline bool DirectEngine::fail(Trial& trial, Node component) {
  const double coverage = machine_.tree().components[component].coverage;
  const bool detected = coverage == 1 || trial.draws.uniform() < coverage;
  if (detected) {
    machine_.fail(component, &trial.draws);
  } else if (trial.trace) {
    machine_.steps().push_back({StepKind::fails_undetected, component});
  }
  return detected;
}

/// The lifetime, with the steps of the last event still in the machine.
double DirectEngine::live(Trial& trial) {
  const Tree& tree = machine_.tree();
  const double horizon = trial.tally.horizon_hours;
  if (machine_.system_failed()) {
    trial.tally.add_count(failed_at_start_counter);
    return 0;
  }
  // Repair can go on for ever in a system that is safe. Looking at doubling intervals finds that
  // out at a constant cost an event.
  std::uint64_t next_look = repairable_ ? 16 + 4 * std::uint64_t{tree.size()} : 0;
  for (std::uint64_t event = 1;; ++event) {
    retime();
    if (trial.trace) {
      trial.trace->add(trial.now, machine_.steps());
      machine_.steps().clear();
    }
    if (event == next_look) {
      if (!machine_.may_still_fail()) return never;
      next_look *= 2;
    }
    const double total = clocks_.total();
    double next = total > 0 ? trial.now + trial.draws.exponential() / total : never;
    // The clocks have no memory, so one that loses to an external failure is simply drawn again.
    const bool external = !due_.empty() && due_.back().first <= next;
    if (external) next = due_.back().first;
    if (next >= horizon) return next;
    if (event > limits_.events) throw OverBudget();
    if (++events_ % 4096 == 0) trial.stop.poll();
    trial.now = next;
    const Node node =
        external ? due_.back().second : static_cast<Node>(clocks_.choose(trial.draws.uniform()));
    if (external) due_.pop_back();

    if (machine_.state(node).failed) {
      if (!external) machine_.repair(node);
      continue;
    }
    const bool detected = fail(trial, node);
    if (detected && !machine_.system_failed()) continue;
    trial.tally.add_count(failure_counter(node, detected));
    return trial.now;
  }
}

/// Moves `hours` on to the next event. Nothing happens if that lies at `end` or later.
std::optional<Upkeep::Event> DirectEngine::next_event(Trial& trial, double& hours, double end) {
  const double total = upkeep_->clocks().total();
  const double by_clock = total > 0 ? hours + trial.draws.exponential() / total : never;
  const double by_calendar = upkeep_->next_appointment();
  double external = never;
  if (!due_.empty()) external = due_.back().first;
  hours = std::min({by_clock, by_calendar, external});
  // A test that is meant to fall on the end may be rounded to just before it.
  if (hours == by_calendar && hours >= end * (1 - 1e-14)) hours = std::max(hours, end);
  if (hours >= end) return std::nullopt;
  const Upkeep::Moment now{machine_, trial.draws, hours};
  if (hours == by_calendar) return upkeep_->keep_appointment(now);
  if (hours == by_clock) return upkeep_->ring(upkeep_->clocks().choose(trial.draws.uniform()), now);
  const Node component = due_.back().second;
  due_.pop_back();
  return Upkeep::Event{component, true};
}

/// The time of the first failure. For availability the trial then goes on to the mission's end.
double DirectEngine::live_with_upkeep(Trial& trial) {
  const double followed_until = trial.downtime ? trial.tally.mission_hours : 0;
  std::optional<double> lifetime;
  std::size_t cause = failed_at_start_counter;
  bool detected = true;
  std::uint64_t next_look = repairable_ ? 16 + 4 * std::uint64_t{machine_.tree().size()} : 0;
  upkeep_->start({machine_, trial.draws, 0});
  for (std::uint64_t count = 1;; ++count) {
    upkeep_->follow({machine_, trial.draws, trial.now});
    if (trial.trace && !lifetime) trial.trace->add(trial.now, machine_.steps());
    machine_.steps().clear();
    if (trial.downtime) trial.downtime->note(trial.now, machine_.system_failed());
    if (!lifetime && (machine_.system_failed() || !detected)) {
      lifetime = trial.now;
      trial.tally.add_count(cause);
    }
    if (lifetime && trial.now >= followed_until) return *lifetime;
    if (!lifetime && count == next_look) {
      if (!machine_.may_still_fail()) return never;
      next_look *= 2;
    }
    double hours = trial.now;
    const auto event =
        next_event(trial, hours, lifetime ? followed_until : trial.tally.horizon_hours);
    if (!event) return lifetime.value_or(hours);
    if (count > limits_.events) throw OverBudget();
    if (++events_ % 4096 == 0) trial.stop.poll();
    trial.now = hours;
    detected = !event->fails || fail(trial, event->component);
    cause = failure_counter(event->component, detected);
  }
}

void DirectEngine::operator()(const Block& block, Tally& tally) {
  constexpr std::size_t batch = 1024;
  Draws draws(block.stream);
  Trial trial{draws, tally, block.stop};
  if (machine_.tree().availability) trial.downtime.emplace(machine_.tree(), tally);
  std::vector<double> lifetimes;
  std::vector<std::vector<double>> external_hours(externals_.size());
  for (std::uint64_t done = 0; done < block.trials; done += batch) {
    lifetimes.resize(std::min<std::uint64_t>(batch, block.trials - done));
    for (std::size_t i = 0; i < externals_.size(); ++i) {
      external_hours[i].resize(lifetimes.size());
      samplers_[i](block.stream.branch(i).branch(done), tally.horizon_hours, block.stop,
                   external_hours[i]);
    }
    for (std::size_t slot = 0; slot < lifetimes.size(); ++slot) {
      due_.clear();
      for (std::size_t i = 0; i < externals_.size(); ++i) {
        due_.emplace_back(external_hours[i][slot], externals_[i]);
      }
      if (due_.size() > 1) std::ranges::sort(due_, std::greater());
      const std::uint64_t number = block.first_trial + done + slot;
      if (number < limits_.traces) trial.trace.emplace(number, limits_);
      machine_.keep_steps(trial.trace.has_value());
      machine_.steps().clear();
      trial.now = 0;
      draw_start(trial);
      lifetimes[slot] = upkeep_ ? live_with_upkeep(trial) : live(trial);
      if (trial.downtime) trial.downtime->end_trial();
      if (!trial.trace) continue;
      trial.trace->add(trial.now, machine_.steps());
      trial.trace->finish(lifetimes[slot], trial.now, machine_.tree().top, tally);
      trial.trace.reset();
    }
    tally.record(lifetimes);
  }
  if (trial.downtime) trial.downtime->end_block();
}

}  // namespace upsetmc::kernels::system
