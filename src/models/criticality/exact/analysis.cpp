#include "models/criticality/exact/analysis.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace upsetmc::criticality {
namespace {

/// Components with a time divide among them what the given shares leave, so that giving a
/// component the share it would have had changes nothing.
std::optional<double> own_time_scale(const Design& design) {
  double hours = 0;
  double left = 1;
  const Component* timed = nullptr;
  for (const Component& one : design.components) {
    hours += one.hours.value_or(0);
    left -= one.time_share.value_or(0);
    if (one.hours.value_or(0) > 0) timed = &one;
  }
  if (timed == nullptr) return std::nullopt;
  if (left <= 0) {
    throw InputError(
        timed->origin,
        fmt::format("{} has an execution time, but the others' time shares already sum to {}",
                    in_quotes(timed->name), readable_number(1 - left)),
        "give it a time_share too");
  }
  return hours / left;
}

/// A message to oneself is one of the scenario's, but is neither in nor out.
ByComponent<Role> message_frequencies(const Scenario& scenario) {
  ByComponent<Role> roles;
  double total = 0;
  for (const Message& message : scenario.messages) {
    total += message.repeats;
    const double counted = message.from == message.to ? 0 : message.repeats;
    roles[message.from].mio += counted;
    roles[message.to].mio += counted;
  }
  for (auto& [place, role] : roles) role.mio /= total;
  for (const auto& [place, mio] : scenario.given_mio) {
    if (mio > 0 || roles.contains(place)) roles[place].mio = mio;
  }
  return roles;
}

/// A fault that is present when a message is sent has the consequence
/// prod (impact of the sender x severity) over that message and all later ones, where a run of
/// messages from one sender to one receiver is one factor with their severities added. Walking
/// backwards gives every message's product in one pass.
void add_consequences(const Scenario& scenario, const std::vector<Score>& scores,
                      ByComponent<Role>& roles) {
  for (auto& [place, role] : roles) role.consequence = WideFloat();
  WideFloat later_runs(scenario.loops);
  double run_severity = 0;
  const Message* next = nullptr;
  for (std::size_t i = scenario.messages.size(); i-- > 0;) {
    const Message& message = scenario.messages[i];
    if (next != nullptr && (next->from != message.from || next->to != message.to)) {
      later_runs = later_runs * WideFloat(scores[next->from].impact) * WideFloat(run_severity);
      run_severity = 0;
    }
    // From the last repeat back to the first, what is left of the run grows by one severity each.
    const double repeats = message.repeats;
    const double over_repeats = repeats * (run_severity + message.severity * (repeats + 1) / 2);
    if (auto& total = roles[message.from].consequence) {
      *total += WideFloat(scores[message.from].impact) * WideFloat(over_repeats) * later_runs;
    }
    run_severity += repeats * message.severity;
    next = &message;
  }
}

void score_complexity(const Design& design, Analysis& out) {
  for (const Component& one : design.components) out.scores.push_back({one});
  for (const Scenario& scenario : design.scenarios) {
    out.scenarios.push_back({scenario.name, scenario.weight, message_frequencies(scenario)});
    for (const auto& [place, role] : out.scenarios.back().roles) {
      out.scores[place].tmio += scenario.weight * role.mio;
    }
  }
  for (Score& score : out.scores) {
    const Component& given = score.given;
    score.time_share = given.time_share;
    if (given.hours) score.time_share = *given.hours / out.scales.hours.value_or(1);
    score.tmio = given.tmio.value_or(score.tmio);
    score.complexity = given.complexity;
    if (!score.complexity && score.time_share) score.complexity = *score.time_share + score.tmio;
    score.impact = given.impact.value_or(score.complexity.value_or(0) * given.severity.value_or(0));
    if (std::isinf(score.impact)) {
      throw InputError(given.origin, "the impact of " + in_quotes(given.name) + " overflows",
                       "check the units of the times");
    }
  }
}

/// Leaves a component without a consequence if it is in no scenario, or if one of its scenarios
/// has none for it and its propagation is given.
void score_consequences(const Design& design, Analysis& out) {
  std::vector<const Scenario*> lacking(out.scores.size());
  for (std::size_t k = 0; k < design.scenarios.size(); ++k) {
    const Scenario& scenario = design.scenarios[k];
    ByComponent<Role>& roles = out.scenarios[k].roles;
    if (scenario.has_severities()) add_consequences(scenario, out.scores, roles);
    for (const auto& [place, given] : scenario.given_consequence) {
      roles[place].consequence = WideFloat(given);
    }
    for (const auto& [place, role] : roles) {
      if (!role.consequence) {
        lacking[place] = &scenario;
        continue;
      }
      WideFloat total = out.scores[place].consequence.value_or(WideFloat());
      out.scores[place].consequence = total += WideFloat(scenario.weight) * *role.consequence;
    }
  }
  for (std::size_t i = 0; i < lacking.size(); ++i) {
    if (lacking[i] == nullptr) continue;
    const Component& given = out.scores[i].given;
    out.scores[i].consequence.reset();
    if (given.propagation) continue;
    throw InputError(given.origin,
                     fmt::format("{} takes part in {}, which has no message severities",
                                 in_quotes(given.name), in_quotes(lacking[i]->name)),
                     "add them, give the component's propagation, or set with_propagation = false");
  }
}

void score_propagation(Analysis& out) {
  WideFloat largest;
  for (const Score& score : out.scores) {
    largest = std::max(largest, score.consequence.value_or(WideFloat()));
  }
  if (!out.scales.consequence && !largest.is_zero()) out.scales.consequence = largest;
  for (Score& score : out.scores) {
    if (score.given.propagation) {
      score.propagation = WideFloat(*score.given.propagation);
    } else if (score.consequence && out.propagation_scale && out.scales.consequence) {
      score.propagation =
          *score.consequence / *out.scales.consequence * WideFloat(*out.propagation_scale);
    } else {
      score.propagation = score.consequence;
    }
  }
}

}  // namespace

Analysis analyse(const Design& design, const Scales& inherited) {
  Analysis out{.scales = inherited,
               .with_propagation = design.with_propagation,
               .propagation_scale = design.propagation_scale};
  if (!out.scales.hours) out.scales.hours = own_time_scale(design);
  score_complexity(design, out);
  if (design.with_propagation) {
    score_consequences(design, out);
    score_propagation(out);
  }
  for (Score& score : out.scores) {
    score.criticality = WideFloat(score.impact) * score.propagation.value_or(WideFloat(1));
  }
  return out;
}

}  // namespace upsetmc::criticality
