#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "kernels/system/downtime.hpp"
#include "models/interface/estimate_fields.hpp"
#include "models/system/exact/availability.hpp"
#include "models/system/results/describe.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::system {
namespace {

using kernels::system::Downtime;

constexpr const char* mean_field = "unavailability";
constexpr const char* frequency_field = "failure_frequency_per_hour";
constexpr const char* working_field = "failure_rate_while_working_per_hour";
constexpr const char* long_run_field = "long_run_unavailability";
constexpr const char* final_field = "unavailability_at_mission";

/// The number of equal outages that would leave a sum as uncertain as this one is.
double effective_count(const Downtime::Sums& sums, std::uint64_t trials) {
  const double scatter = sums.squares - sums.values * sums.values / static_cast<double>(trials);
  return scatter > 1e-10 * sums.squares ? sums.values * sums.values / scatter : kernels::never;
}

/// Most trials add nothing, so the sum is skewed like a Poisson count. It gets that count's
/// interval, by Byar's formula, which tends to the normal one as the outages grow many.
stats::Estimate mean_per_trial(const Downtime::Sums& sums, std::uint64_t trials, double scale,
                               double confidence) {
  const double mean = sums.values / static_cast<double>(trials) * scale;
  const double count = effective_count(sums, trials);
  if (std::isinf(count)) {
    // Every trial gave the same, so only the share of those that would not is in doubt.
    const double doubt = stats::proportion(0, trials, confidence).high.value_or(1);
    return {mean, std::nullopt, mean * (1 - doubt), mean + doubt * scale};
  }
  const double z = stats::normal_quantile(confidence);
  const auto bound = [](double k, double sigmas) {
    return k * std::pow(std::max(1 - 1 / (9 * k) + sigmas / (3 * std::sqrt(k)), 0.0), 3);
  };
  return {mean, mean / std::sqrt(count), mean * bound(count, -z) / count,
          mean * bound(count + 1, z) / count};
}

void set_simulated(const Downtime& downtime, const model::CaseOutcome& outcome, double mission,
                   findings::Findings& out) {
  const std::uint64_t trials = outcome.tally->trials;
  const double confidence = outcome.settings.confidence;
  stats::Estimate mean = mean_per_trial(downtime.share, trials, 1, confidence);
  mean.high = std::min(mean.high.value_or(1), 1.0);
  constexpr auto since = findings::Release::second;
  model::set_estimate(out.fields, mean_field, mean, since);
  model::set_estimate(out.fields, frequency_field,
                      mean_per_trial(downtime.outages, trials, 1 / mission, confidence), since);
  model::set_estimate(out.fields, long_run_field, {}, since);
  model::set_estimate(out.fields, final_field,
                      stats::proportion(downtime.down_at_end, trials, confidence), since);
  if (auto few = findings::few_events_caution("The mean unavailability", downtime.trials_hit,
                                              trials, "outage")) {
    out.cautions.push_back(std::move(*few));
  } else if (effective_count(downtime.share, trials) < findings::few_events) {
    out.cautions.emplace_back(
        "The simulated mean unavailability rests on a few long outages, so its interval may be too "
        "narrow.");
  }
}

/// About how long one outage can last: the longest wait for a test and a repair. It is endless if
/// some failure is for good, or if a gate can keep the system down once all is repaired.
double longest_outage_hours(const Tree& tree) {
  const auto recovers = [](const Gate& gate) {
    return gate.kind == kernels::system::GateKind::at_least;
  };
  if (!tree.dependencies.empty() || !std::ranges::all_of(tree.gates, recovers))
    return kernels::never;
  std::vector<double> waits(tree.components.size());
  for (const Inspection& test : tree.inspections) {
    const double wait = test.stages > 0 ? test.stages / test.stage_rate
                                        : std::max(test.first_hours, test.period_hours);
    for (const Node node : test.components) waits[node] = std::max(waits[node], wait);
  }
  const auto down_hours = [&](Node node) {
    const Component& part = tree.components[node];
    if (!part.restorable() || part.coverage < 1) return kernels::never;
    return waits[node] + (part.repair_rate > 0 ? 1 / part.repair_rate : part.repair_hours);
  };
  double longest = 0;
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    if (!part.wears() && part.failed_at_start == 0) continue;
    if (part.victims.empty()) longest = std::max(longest, down_hours(node));
    for (const Node victim : part.victims) longest = std::max(longest, down_hours(victim));
  }
  return longest;
}

/// Many short outages make for a narrow interval, which says nothing of a long one that no trial
/// met. With no exact value to tell, the upper end must leave room for it.
void allow_for_unseen_outages(const Tree& tree, const model::CaseOutcome& outcome, double mission,
                              findings::Findings& out) {
  const findings::Known mean = findings::known(out.fields, mean_field);
  if (mean.exact || !mean.estimate || !mean.high || *mean.estimate == 0) return;
  const double unseen =
      stats::proportion(0, outcome.tally->trials, outcome.settings.confidence).high.value_or(1) *
      std::min(longest_outage_hours(tree) / mission, 1.0);
  out.fields.set(std::string(mean_field) + ".high", std::min(*mean.high + unseen, 1.0),
                 findings::Release::second);
  if (unseen <= *mean.high - *mean.estimate) return;
  out.cautions.push_back(
      fmt::format("Long outages too rare for these trials to meet could add up to {} to the mean "
                  "unavailability. Go by the upper end of its interval, or run more trials.",
                  readable_number(unseen, 2)));
}

/// A system that is down cannot fail, so its failures are judged against its working time.
std::optional<double> while_working(std::optional<double> frequency, std::optional<double> down) {
  if (!frequency || !down) return std::nullopt;
  return *down < 1 ? *frequency / (1 - *down) : kernels::never;
}

void set_rate_while_working(bool simulated, findings::Findings& out) {
  const findings::Known mean = findings::known(out.fields, mean_field);
  const findings::Known frequency = findings::known(out.fields, frequency_field);
  if (simulated) {
    model::set_estimate(
        out.fields, working_field,
        {while_working(frequency.estimate, mean.estimate), std::nullopt,
         while_working(frequency.low, mean.low), while_working(frequency.high, mean.high)},
        findings::Release::second);
  }
  out.fields.set(std::string(working_field) + ".exact",
                 findings::or_null(while_working(frequency.exact, mean.exact)),
                 findings::Release::second);
}

/// Rare long outages may be missed altogether, and then nothing in the sample tells of them.
void compare_with_exact(const char* field, const char* name, findings::Findings& out) {
  const findings::Known value = findings::known(out.fields, field);
  if (!value.exact || !value.low || !value.high) return;
  const double width = *value.high - *value.low;
  if (*value.exact >= *value.low - width && *value.exact <= *value.high + width) return;
  out.cautions.push_back(
      fmt::format("The exact {} lies far outside the simulation's interval, as happens when rare "
                  "outages make up much of it. Go by the exact value.",
                  name));
}

/// The safety integrity level whose band holds a value, where `least_demanding` is the upper end of
/// SIL 1 and each level is a decade. A simulated value counts by the upper end of its interval.
findings::Datum band_of(const findings::Known& value, double least_demanding) {
  const auto judged = value.exact ? value.exact : value.high;
  if (!judged) return {};
  std::uint64_t level = 0;
  while (level < 4 && *judged < least_demanding / std::pow(10.0, level)) ++level;
  return level;
}

findings::Series simulated_course(const Downtime& downtime, const model::CaseOutcome& outcome,
                                  double mission) {
  findings::Series series{"simulated", findings::Series::Mark::points, 0};
  for (std::size_t moment = 0; moment < kernels::system::moments; ++moment) {
    const stats::Estimate share = stats::proportion(
        downtime.down_at_moment[moment], outcome.tally->trials, outcome.settings.confidence);
    series.x.push_back(kernels::system::moment_hours(moment, mission));
    series.y.push_back(share.value.value_or(0));
    series.low.push_back(share.low.value_or(0));
    series.high.push_back(share.high.value_or(0));
  }
  return series;
}

findings::Series exact_course(Availability& exact, double mission) {
  findings::Series series{"exact", findings::Series::Mark::line, 1, exact.telling_times()};
  if (series.x.empty()) {
    for (std::size_t moment = 0; moment < kernels::system::moments; ++moment) {
      series.x.push_back(kernels::system::moment_hours(moment, mission));
    }
  }
  for (const double hours : series.x) series.y.push_back(exact.at(hours));
  return series;
}

/// Sets what can be had, and says why the rest cannot.
void set_exact(const Design& design, const Budgets& budgets, double mission, findings::Plot* plot,
               findings::Findings& out) {
  const auto set = [&](const char* field, std::optional<double> value) {
    out.fields.set(std::string(field) + ".exact", findings::or_null(value),
                   findings::Release::second);
  };
  for (const char* field : {mean_field, frequency_field, long_run_field, final_field})
    set(field, std::nullopt);
  const char* missing = "unavailability";
  try {
    Availability exact(design, budgets.states, mission);
    set(final_field, exact.at(mission));
    if (plot != nullptr) plot->series.push_back(exact_course(exact, mission));
    missing = "mean unavailability";
    const Availability::Means means = exact.over_mission();
    set(mean_field, means.unavailability);
    set(frequency_field, means.failures_per_hour);
    if (!means.failures_per_hour)
      out.detail_notes.emplace_back("Only a simulation gives the failure frequency of this tree.");
    missing = "long-run unavailability";
    set(long_run_field, exact.in_long_run());
  } catch (const Unsolved& limit) {
    out.notes.push_back(
        fmt::format("There is no exact {}: {}. {}", missing, limit.what(), limit.remedy()));
  }
}

}  // namespace

void describe_availability(const Design& design, const Budgets& budgets,
                           const model::CaseOutcome& outcome, findings::Findings& out) {
  const double mission = outcome.settings.mission_hours.value_or(0);
  findings::Plot plot{
      "Unavailability over time",
      "The probability that the system is failed at each moment. Its mean is PFDavg.",
      {"Time", findings::Axis::Unit::hours},
      {"Unavailability"}};
  const bool simulated = outcome.tally != nullptr && outcome.tally->trials > 0;
  if (simulated) {
    const Downtime downtime(*design.tree, *outcome.tally);
    set_simulated(downtime, outcome, mission, out);
    if (outcome.plots) plot.series.push_back(simulated_course(downtime, outcome, mission));
  }
  set_exact(design, budgets, mission, outcome.plots ? &plot : nullptr, out);
  compare_with_exact(mean_field, "mean unavailability", out);
  compare_with_exact(frequency_field, "failure frequency", out);
  if (simulated) allow_for_unseen_outages(*design.tree, outcome, mission, out);
  set_rate_while_working(simulated, out);
  constexpr double most_pfd = 1e-1;
  const findings::Known mean = findings::known(out.fields, mean_field);
  const bool often_down = mean.best() > most_pfd;
  out.fields.set("sil.low_demand", band_of(mean, most_pfd), findings::Release::second);
  out.fields.set(
      "sil.high_demand",
      often_down ? findings::Datum() : band_of(findings::known(out.fields, working_field), 1e-5),
      findings::Release::second);
  if (often_down) {
    (design.from_open_psa ? out.detail_notes : out.notes)
        .emplace_back(
            "The system is down for over a tenth of the mission, and cannot fail while it is down. "
            "So "
            "PFH flatters it, and gets no SIL band.");
  }
  if (!plot.series.empty()) out.plots.push_back(std::move(plot));
}

std::vector<model::Measure> availability_measures() {
  return {{.names = {mean_field, "pfdavg", "pfd"},
           .field = mean_field,
           .label = "mean unavailability",
           .is_probability = true,
           .needs_mission = true},
          {.names = {"pfh", working_field},
           .field = working_field,
           .label = "failure rate while working",
           .unit = "/h",
           .dimension = study::Dimension::rate,
           .needs_mission = true},
          {.names = {"failure_frequency", frequency_field},
           .field = frequency_field,
           .label = "failure frequency",
           .unit = "/h",
           .dimension = study::Dimension::rate,
           .needs_mission = true},
          {.names = {long_run_field},
           .field = long_run_field,
           .label = "long-run unavailability",
           .is_probability = true}};
}

std::optional<double> exact_availability(const Design& design, const Budgets& budgets,
                                         const std::string& field, double mission_hours) {
  try {
    Availability exact(design, budgets.states, mission_hours);
    if (field == long_run_field) return exact.in_long_run();
    const Availability::Means means = exact.over_mission();
    if (field == working_field) return while_working(means.failures_per_hour, means.unavailability);
    return field == mean_field ? means.unavailability : means.failures_per_hour;
  } catch (const Unsolved&) {
    return std::nullopt;
  }
}

}  // namespace upsetmc::system
