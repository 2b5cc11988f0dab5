#include "results/summary/lifetime_cautions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/interface/target.hpp"
#include "results/findings/wording.hpp"
#include "results/stats/failure_table.hpp"

namespace upsetmc::summary {
namespace {

constexpr std::uint64_t enough_for_normality = 100;
constexpr std::uint64_t longest_lives = 10;

/// The share of all the simulated time that the longest few lives make up.
double share_of_longest(const kernels::Tally& tally) {
  const stats::FailureTable table = stats::failure_table(tally);
  std::uint64_t left = longest_lives;
  double hours = 0;
  for (std::size_t bin = table.counts.size(); bin-- > 0 && left > 0;) {
    const std::uint64_t taken = std::min(left, table.counts[bin]);
    hours += static_cast<double>(taken) * table.edges[bin];
    left -= taken;
  }
  return hours / static_cast<double>(tally.sum.value());
}

/// Student's interval holds only while no few lives carry the mean.
std::optional<std::string> few_long_lives(const kernels::Tally& tally) {
  if (tally.trials < enough_for_normality) return std::nullopt;
  const double portion = static_cast<double>(longest_lives) / static_cast<double>(tally.trials);
  const double if_exponential = portion * (1 - std::log(portion));
  const double share = share_of_longest(tally);
  if (!(share > std::max(0.02, 2.5 * if_exponential))) return std::nullopt;
  return fmt::format(
      "The {} longest of the {} lives make up {}% of the simulated MTTF. Lives so long are too "
      "rare for this sample, so the MTTF may lie well outside its interval.",
      longest_lives, readable_count(tally.trials), readable_number(100 * share, 3));
}

std::optional<std::string> far_from_exact(const kernels::Tally& tally,
                                          const findings::Record& fields) {
  const findings::Known mttf = findings::known(fields, "mttf_hours");
  const auto error = fields.number("mttf_hours.std_error");
  if (!mttf.exact || !mttf.estimate || !error) return std::nullopt;
  // By chance, a gap of five standard errors comes about once in a million. A small sample's
  // error is itself uncertain.
  const double errors = tally.trials < 10 * enough_for_normality ? 10 : 5;
  const double gap = *mttf.exact - *mttf.estimate;
  if (std::abs(gap) <= std::max(errors * *error, 1e-5 * *mttf.estimate)) return std::nullopt;

  const std::string simulated = findings::in_cell(mttf, findings::Style::duration);
  const std::string trials = readable_count(tally.trials);
  if (std::isinf(*mttf.exact)) {
    return fmt::format(
        "The simulated MTTF of {} is too low: the true MTTF is infinite, through lives too rare "
        "to be among {} trials.",
        simulated, trials);
  }
  const std::string exact = readable_duration(*mttf.exact);
  constexpr double plainly_rejected = 1e-3;
  if (gap < 0 || fields.number("ks.p_value").value_or(1) < plainly_rejected) {
    return fmt::format("The exact MTTF of {} lies far outside the simulated {}.", exact, simulated);
  }
  return fmt::format(
      "The simulated MTTF of {} is too low: it misses long lives that are too rare to be among {} "
      "trials. Go by the exact {}.",
      simulated, trials, exact);
}

/// An approximation has an error of its own, so only a wide gap counts.
std::optional<std::string> far_below_approximate(const kernels::Tally& tally,
                                                 const findings::Record& fields) {
  const findings::Known mttf = findings::known(fields, "mttf_hours");
  const auto approximate = fields.number("approximate.mttf_hours");
  if (mttf.exact || !mttf.high || !approximate || !std::isfinite(*approximate) ||
      *approximate <= 1.5 * *mttf.high) {
    return std::nullopt;
  }
  return fmt::format(
      "The simulated MTTF of {} may be far too low, since the approximate MTTF is {}. Long lives "
      "may be too rare to be among {} trials.",
      findings::in_cell(mttf, findings::Style::duration), readable_duration(*approximate),
      readable_count(tally.trials));
}

void check_mttf(const kernels::Tally& tally, findings::Findings& out) {
  if (tally.immortal > 0 || tally.trials == 0) return;
  const bool solved = out.fields.number("mttf_hours.exact").has_value();
  if (tally.censored > 0) {
    out.detail_notes.emplace_back(
        "Some trials outlived the horizon, so the simulation gives only a lower bound on the "
        "MTTF.");
    return;
  }
  if (tally.trials < enough_for_normality) {
    out.cautions.push_back(fmt::format(
        "With fewer than {} trials the MTTF's interval is too narrow.", enough_for_normality));
  }
  auto caution = far_from_exact(tally, out.fields);
  if (!caution) caution = far_below_approximate(tally, out.fields);
  if (!caution) caution = few_long_lives(tally);
  if (caution) {
    out.cautions.push_back(std::move(*caution));
  } else if (!solved) {
    out.detail_notes.emplace_back(
        "The MTTF's interval cannot allow for very long lives that are too rare to be among the "
        "trials.");
  }
}

/// Beside an exact value the answer does not hang on the count, so a note is enough. Among several
/// cases it leaves the count out, so that one note stands for them all.
void check_count(std::string_view quantity, const char* field, std::uint64_t failures,
                 std::uint64_t trials, bool alone, findings::Findings& out) {
  const findings::Known value = findings::known(out.fields, field);
  auto caution = findings::few_events_caution(quantity, failures, trials);
  if (!caution || !value.estimate || value.exact == 0.0) return;
  if (value.exact && !alone) {
    caution = fmt::format("{} rests on fewer than {} failures.", quantity, findings::few_events);
  }
  (value.exact ? out.notes : out.cautions).push_back(std::move(*caution));
}

}  // namespace

void add_lifetime_cautions(const model::CaseOutcome& outcome, bool alone, findings::Findings& out) {
  constexpr std::uint64_t enough_to_check = 10;
  const kernels::Tally& tally = *outcome.tally;
  check_mttf(tally, out);
  check_count("The simulated unreliability", "unreliability", tally.mission_failures, tally.trials,
              alone, out);
  check_count("The simulated probability of ever failing", "eventual_failure", tally.failures(),
              tally.trials, alone, out);
  const bool checked = out.fields.number("ks.p_value").has_value();
  if (checked && tally.failures() < enough_to_check && tally.immortal < tally.trials) {
    out.notes.push_back(
        fmt::format("With fewer than {} failures the KS check says little.", enough_to_check));
  }
}

bool mttf_may_be_longer(const kernels::Tally& tally, const findings::Record& fields) {
  if (tally.immortal > 0 || tally.censored > 0 || tally.trials == 0) return false;
  return far_below_approximate(tally, fields) || few_long_lives(tally);
}

void explain_missing_rate(const model::RunSettings& settings, findings::Findings& out) {
  if (settings.mission_hours || !findings::known(out.fields, "mttf_hours").best() ||
      findings::known(out.fields, "failure_rate_fit").best()) {
    return;
  }
  const bool targeted = settings.target && !settings.target->at_hours &&
                        settings.target->of_lifetime == model::LifetimeMeasure::failure_rate;
  (targeted ? out.cautions : out.notes)
      .emplace_back(
          "The failure rate is far from constant, and 1 / MTTF would understate it. Give "
          "run.mission for the FIT over that time.");
}

std::string no_curve_notice(const model::Exact& exact, bool simulated) {
  std::string notice = "There is no exact curve: " + exact.why_none + ".";
  if (simulated) return notice;
  return notice + " " +
         (exact.next_step.empty() ? "Simulate the study with `upsetmc run`." : exact.next_step);
}

}  // namespace upsetmc::summary
