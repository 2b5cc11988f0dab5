#include "kernels/system/direct.hpp"

#include <algorithm>
#include <optional>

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
    repairable_ |= part.repair_rate > 0;
  }
}

void DirectEngine::retime() {
  for (const Node component : machine_.retimed()) clocks_.set(component, machine_.rate(component));
  machine_.retimed().clear();
}

void DirectEngine::draw_start(Trial& trial) {
  machine_.reset();
  clocks_.reset();
  if (doubtful_.empty()) return;
  failed_at_start_.clear();
  for (const Node node : doubtful_) {
    if (trial.draws.uniform() < machine_.tree().components[node].failed_at_start) {
      failed_at_start_.push_back(node);
    }
  }
  machine_.start_with(failed_at_start_, &trial.draws);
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
    const double coverage = tree.components[node].coverage;
    const bool detected = coverage == 1 || trial.draws.uniform() < coverage;
    if (detected) {
      machine_.fail(node, &trial.draws);
      if (!machine_.system_failed()) continue;
    } else if (trial.trace) {
      machine_.steps().push_back({StepKind::fails_undetected, node});
    }
    trial.tally.add_count(failure_counter(node, detected));
    return trial.now;
  }
}

void DirectEngine::operator()(const Block& block, Tally& tally) {
  constexpr std::size_t batch = 1024;
  Draws draws(block.stream);
  Trial trial{draws, tally, block.stop};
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
      lifetimes[slot] = live(trial);
      if (!trial.trace) continue;
      trial.trace->add(trial.now, machine_.steps());
      trial.trace->finish(lifetimes[slot], trial.now, machine_.tree().top, tally);
      trial.trace.reset();
    }
    tally.record(lifetimes);
  }
}

}  // namespace upsetmc::kernels::system
