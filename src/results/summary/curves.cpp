#include "results/summary/curves.hpp"

#include <algorithm>
#include <cmath>

#include "results/stats/failure_table.hpp"
#include "results/stats/intervals.hpp"

namespace upsetmc::summary {
namespace {

using kernels::Histogram;

struct TimeSpan {
  double first = 0;
  double last = 0;
};

/// From where a millionth of the failures have happened to where nearly all have.
TimeSpan span_of_curve(const model::LifetimeCurve& curve, const model::RunSettings& settings) {
  const double mttf = curve.mttf();
  const bool finite = mttf > 0 && std::isfinite(mttf);
  const double latest = std::min(settings.horizon_hours, finite ? 16 * mttf : 1e12);
  std::vector<double> hours;
  for (int step = -160; step <= 0; ++step) hours.push_back(latest * std::exp2(step / 3.0));
  const std::vector<double> failed = curve.unreliabilities(hours);
  if (failed.back() <= failed.front()) {
    const double last = settings.mission_hours.value_or(1);
    return {last / 1000, last};
  }
  const auto time_of = [&](double share) {
    const double level = failed.front() + share * (failed.back() - failed.front());
    const auto reached = std::ranges::find_if(failed, [&](double p) { return p >= level; });
    return hours[static_cast<std::size_t>(reached - failed.begin())];
  };
  return {time_of(1e-6), time_of(0.999)};
}

TimeSpan span_of_sample(const stats::FailureTable& table, const kernels::Tally& tally) {
  TimeSpan span;
  std::uint64_t failed = 0;
  for (std::size_t i = 0; i < table.counts.size(); ++i) {
    // Failures at time 0 have no place on a logarithmic axis.
    if (table.counts[i] > 0 && table.edges[i] > 0) {
      if (span.first == 0) span.first = table.edges[i + 1];
      const bool in_far_tail = span.last > 0 && tally.failures() - failed < tally.failures() / 1000;
      if (!in_far_tail) span.last = table.edges[i + 1];
    }
    failed += table.counts[i];
  }
  if (tally.censored > tally.immortal) span.last = tally.horizon_hours;
  if (span.last == 0) span.last = tally.mission_hours > 0 ? tally.mission_hours : 1;
  // Where failures are few, the curves still start early, so that the cases of a plot line up.
  if (span.first == 0 || span.first > span.last / 1000) span.first = span.last / 1000;
  return span;
}

/// Half evenly spaced and half geometrically, each on an edge of the histogram's grid, where the
/// sample's value is known exactly.
std::vector<double> times_within(TimeSpan span, std::size_t points) {
  std::vector<double> hours{span.last};
  const std::size_t steps = points / 2;
  for (std::size_t step = 0; step < steps; ++step) {
    const double share = static_cast<double>(step) / static_cast<double>(steps);
    for (const double time : {span.first * std::pow(span.last / span.first, share),
                              std::max(span.first, span.last * share)}) {
      hours.push_back(Histogram::lower_edge(Histogram::bin_of(time)));
    }
  }
  std::sort(hours.begin(), hours.end());
  hours.erase(std::unique(hours.begin(), hours.end()), hours.end());
  return hours;
}

void add_sample(Curves& curves, const stats::FailureTable& table,
                const model::CaseOutcome& outcome) {
  std::size_t bin = 0;
  std::uint64_t failed = 0;
  for (const double time : curves.hours) {
    while (bin < table.counts.size() && table.edges[bin + 1] <= time) failed += table.counts[bin++];
    const stats::Estimate share =
        stats::proportion(failed, outcome.tally->trials, outcome.settings.confidence);
    curves.simulated.push_back(share.value.value());
    curves.low.push_back(share.low.value());
    curves.high.push_back(share.high.value());
  }
}

}  // namespace

Curves sample_curves(const model::CaseOutcome& outcome, std::size_t points) {
  Curves curves;
  if (outcome.tally != nullptr) {
    const stats::FailureTable table = stats::failure_table(*outcome.tally);
    curves.hours = times_within(span_of_sample(table, *outcome.tally), points);
    add_sample(curves, table, outcome);
  } else if (outcome.curve != nullptr) {
    curves.hours = times_within(span_of_curve(*outcome.curve, outcome.settings), points);
  }
  if (outcome.curve != nullptr) curves.exact = outcome.curve->unreliabilities(curves.hours);
  return curves;
}

findings::Table curves_table(const Curves& curves) {
  findings::Table table{"curves", "Curves", {}, {}, 0};
  for (const char* key : {"hours", "unreliability", "low", "high", "exact"}) {
    table.columns.push_back({key, key});
  }
  for (std::size_t i = 0; i < curves.hours.size(); ++i) {
    auto& row = table.rows.emplace_back();
    for (const auto* values :
         {&curves.hours, &curves.simulated, &curves.low, &curves.high, &curves.exact}) {
      findings::Datum& cell = row.emplace_back();
      if (!values->empty()) cell = (*values)[i];
    }
  }
  return table;
}

}  // namespace upsetmc::summary
