#include "kernels/system/upkeep.hpp"

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/lognormal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <boost/random/weibull_distribution.hpp>
#include <cmath>

namespace upsetmc::kernels::system {
namespace {

std::vector<double> pristine_clocks(const TreeState& machine) {
  const std::vector<Component>& parts = machine.tree().components;
  std::vector<double> rates(2 * parts.size());
  for (Node node = 0; node < parts.size(); ++node) {
    rates[node] = parts[node].rate * machine.wear_speed(node);
  }
  return rates;
}

double draw_life(const Ageing& ageing, Draws& draws) {
  namespace random = boost::random;
  if (ageing.law == Ageing::Law::weibull) {
    return ageing.delay + random::weibull_distribution<>(ageing.shape, ageing.scale)(draws);
  }
  return random::lognormal_distribution<>(std::log(ageing.scale), ageing.shape)(draws);
}

double next_on_schedule(const Inspection& test, double hours) {
  if (hours < test.first_hours) return test.first_hours;
  const double done = std::floor((hours - test.first_hours) / test.period_hours) + 1;
  return std::max(hours, test.first_hours + done * test.period_hours);
}

/// The wait for an inspection at Erlang times, `idle` hours after one took place.
double draw_wait(const Inspection& inspection, double idle, Draws& draws) {
  const std::uint64_t stages = inspection.stages;
  const double mean = idle * inspection.stage_rate;
  std::uint64_t passed = 0;
  if (mean > 10.0 * static_cast<double>(stages * stages)) {
    passed = draws.below(stages);  // The remainder is uniform to within exp(-80).
  } else if (stages > 1 && mean > 0) {
    passed = static_cast<std::uint64_t>(boost::random::poisson_distribution<>(mean)(draws));
  }
  const auto left = static_cast<double>(stages - passed % stages);
  return boost::random::gamma_distribution<>(left)(draws) / inspection.stage_rate;
}

}  // namespace

Upkeep::Upkeep(const TreeState& pristine) : clocks_(pristine_clocks(pristine)) {
  const Tree& tree = pristine.tree();
  inspections_of_.resize(tree.components.size());
  conditions_.resize(tree.components.size());
  rounds_.resize(tree.inspections.size());
  for (std::uint32_t i = 0; i < tree.inspections.size(); ++i) {
    for (const Node node : tree.inspections[i].components) inspections_of_[node].push_back(i);
  }
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    if (part.ages() || part.exposure < 1) drawn_at_start_.push_back(node);
  }
}

Upkeep::Condition& Upkeep::touch(Node component) {
  Condition& condition = conditions_[component];
  if (!std::exchange(condition.touched, true)) touched_.push_back(component);
  return condition;
}

void Upkeep::make(const Appointment& appointment) {
  calendar_.push_back(appointment);
  std::ranges::push_heap(calendar_, std::greater());
}

void Upkeep::start(const Moment& now) {
  for (const Node node : touched_) conditions_[node] = {};
  touched_.clear();
  std::ranges::fill(rounds_, Round{});
  calendar_.clear();
  clocks_.reset();
  for (const Node node : drawn_at_start_) {
    const double exposure = now.machine.tree().components[node].exposure;
    touch(node).immune = exposure < 1 && now.draws.uniform() >= exposure;
    begin_life(node, now);
    update(node, now);
  }
}

void Upkeep::follow(const Moment& now) {
  for (const Node component : now.machine.retimed()) update(component, now);
  now.machine.retimed().clear();
}

void Upkeep::update(Node component, const Moment& now) {
  const Component& part = now.machine.tree().components[component];
  Condition& condition = touch(component);
  if (now.machine.broken(component) && !std::exchange(condition.broken, true)) {
    if (part.inspected) {
      book_inspections(component, now);
    } else if (part.restorable()) {
      begin_repair(component, now);
    }
  }
  const double speed = condition.immune ? 0 : now.machine.wear_speed(component);
  if (!part.ages()) return clocks_.set(component, part.rate * speed);
  if (speed == condition.speed) return;
  condition.life_left -= (now.hours - condition.since) * condition.speed;
  condition.since = now.hours;
  condition.speed = speed;
  ++condition.version;
  if (speed == 0) return;
  make({now.hours + std::max(condition.life_left, 0.0) / speed, Appointment::Kind::wears_out,
        component, condition.version});
}

void Upkeep::begin_life(Node component, const Moment& now) {
  const Component& part = now.machine.tree().components[component];
  if (part.ages()) conditions_[component].life_left = draw_life(part.ageing, now.draws);
}

void Upkeep::begin_repair(Node component, const Moment& now) {
  const Component& part = now.machine.tree().components[component];
  conditions_[component].repairing = true;
  if (part.repair_hours > 0) {
    make({now.hours + part.repair_hours, Appointment::Kind::repair_ends, component});
  } else {
    clocks_.set(conditions_.size() + component, part.repair_rate);
  }
}

void Upkeep::book_inspections(Node component, const Moment& now) {
  for (const std::uint32_t index : inspections_of_[component]) {
    Round& round = rounds_[index];
    if (std::exchange(round.booked, true)) continue;
    const Inspection& inspection = now.machine.tree().inspections[index];
    const double hours =
        inspection.stages == 0
            ? next_on_schedule(inspection, now.hours)
            : now.hours + draw_wait(inspection, now.hours - round.began, now.draws);
    make({hours, Appointment::Kind::inspection, index});
  }
}

/// As new, but the machine has yet to hear of those in `mended_`.
void Upkeep::renew(Node component, const Moment& now) {
  Condition& condition = conditions_[component];
  condition.phase = 0;
  condition.repairing = false;
  if (!std::exchange(condition.broken, false)) return;
  begin_life(component, now);
  mended_.push_back(component);
}

Upkeep::Event Upkeep::end_repair(Node component, const Moment& now) {
  clocks_.set(conditions_.size() + component, 0);
  mended_.clear();
  renew(component, now);
  now.machine.restore(mended_);
  return {component};
}

Upkeep::Event Upkeep::inspect(std::uint32_t index, const Moment& now) {
  const Tree& tree = now.machine.tree();
  const Inspection& inspection = tree.inspections[index];
  rounds_[index] = {now.hours};
  const auto shows = [&](Node node, std::uint32_t phase) {
    const Condition& condition = conditions_[node];
    return !condition.repairing && (condition.broken || condition.phase >= phase);
  };
  const auto noticed = [&](Node node) { return shows(node, tree.components[node].noticed_phase); };
  const auto first = std::ranges::find_if(inspection.components, noticed);
  if (first == inspection.components.end()) return {};
  mended_.clear();
  for (const Node node : inspection.components) {
    if (!(inspection.restores_all ? shows(node, 1) : noticed(node))) continue;
    const Component& part = tree.components[node];
    if (part.repair_rate > 0 || part.repair_hours > 0) {
      begin_repair(node, now);
    } else {
      renew(node, now);
    }
  }
  now.machine.restore(mended_);
  return {*first};
}

Upkeep::Event Upkeep::ring(std::size_t clock, const Moment& now) {
  if (clock >= conditions_.size()) {
    return end_repair(static_cast<Node>(clock - conditions_.size()), now);
  }
  const auto component = static_cast<Node>(clock);
  const Component& part = now.machine.tree().components[component];
  if (conditions_[component].phase + 1 == part.phases) return {component, true};
  if (++touch(component).phase == part.noticed_phase) book_inspections(component, now);
  return {component};
}

double Upkeep::next_appointment() {
  while (!calendar_.empty()) {
    const Appointment& next = calendar_.front();
    if (next.kind != Appointment::Kind::wears_out ||
        next.version == conditions_[next.index].version) {
      return next.hours;
    }
    std::ranges::pop_heap(calendar_, std::greater());
    calendar_.pop_back();
  }
  return never;
}

Upkeep::Event Upkeep::keep_appointment(const Moment& now) {
  std::ranges::pop_heap(calendar_, std::greater());
  const Appointment due = calendar_.back();
  calendar_.pop_back();
  if (due.kind == Appointment::Kind::inspection) return inspect(due.index, now);
  if (due.kind == Appointment::Kind::repair_ends) return end_repair(due.index, now);
  return {due.index, true};
}

}  // namespace upsetmc::kernels::system
