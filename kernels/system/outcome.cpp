#include "kernels/system/outcome.hpp"

#include <algorithm>

namespace upsetmc::kernels::system {

Trace::Trace(std::uint64_t trial, const Limits& limits)
    : trial_(trial), room_(std::clamp<std::uint64_t>(1'000'000 / limits.traces, 10, 1000)) {}

void Trace::add(double hours, std::span<const Step> steps) {
  for (const Step& step : steps) {
    events_.push_back({trial_, hours, static_cast<std::uint64_t>(step.kind), step.node});
    if (events_.size() > room_) {
      events_.pop_front();
      ++omitted_;
    }
  }
}

void Trace::finish(double lifetime, double now, Node top, Tally& tally) {
  const auto event = [&](double hours, StepKind kind, std::uint64_t element) {
    return TraceEvent{trial_, hours, static_cast<std::uint64_t>(kind), element};
  };
  if (omitted_ > 0) events_.push_front(event(events_.front().hours, StepKind::omitted, omitted_));
  if (lifetime == never) {
    events_.push_back(event(now, StepKind::system_safe, top));
  } else if (lifetime >= tally.horizon_hours) {
    events_.push_back(event(tally.horizon_hours, StepKind::system_survives, top));
  } else {
    events_.push_back(event(lifetime, StepKind::system_fails, top));
  }
  const auto place = std::ranges::upper_bound(tally.events, trial_, {}, &TraceEvent::trial);
  tally.events.insert(place, events_.begin(), events_.end());
  events_.clear();
}

}  // namespace upsetmc::kernels::system
