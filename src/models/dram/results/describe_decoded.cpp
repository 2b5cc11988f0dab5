#include "models/dram/results/describe_decoded.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "kernels/dram/decoded/module.hpp"
#include "models/code/read/read_code.hpp"
#include "models/dram/fault_names.hpp"
#include "models/dram/results/share_columns.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/wording.hpp"
#include "results/stats/bounded_mean.hpp"

namespace upsetmc::dram {
namespace {

using decoded::Cause;
using decoded::Failures;

/// The factor for an estimate, and those for its limits.
struct Scale {
  double value = 1, low = 1, high = 1;

  stats::Estimate operator()(const stats::Estimate& estimate) const {
    const auto times = [](const std::optional<double>& part, double factor) {
      return part && std::isfinite(factor) ? std::optional(*part * factor) : std::nullopt;
    };
    return {times(estimate.value, value), times(estimate.std_error, value),
            times(estimate.low, low), times(estimate.high, high)};
  }
};

Scale constant_scale(double factor) { return {factor, factor, factor}; }

struct Split {
  stats::Estimate due, sdc;
};

Split split(const Failures& failures, std::uint64_t trials, double confidence,
            const Scale& scale = {}) {
  const double flagged = static_cast<double>(failures.count) - failures.silent;
  const double flagged_squares = flagged - failures.silent + failures.silent_squares;
  return {scale(stats::bounded_mean(flagged, flagged_squares, trials, confidence)),
          scale(stats::bounded_mean(failures.silent, failures.silent_squares, trials, confidence))};
}

void add_point(findings::Series& series, double x, const stats::Estimate& estimate) {
  if (!(estimate.value > 0)) return;
  series.x.push_back(x);
  series.y.push_back(estimate.value.value_or(0));
  series.low.push_back(estimate.low.value_or(0));
  series.high.push_back(estimate.high.value_or(0));
}

/// A table and a plot of the two outcomes, which gain a row and a point at a time.
struct SplitView {
  findings::Table table;
  findings::Plot plot;

  /// `unit` is "FIT", or empty for probabilities.
  SplitView(const std::string& key, const std::string& title, const findings::Column& first,
            const findings::Axis& along, const std::string& unit) {
    const std::string suffix = unit.empty() ? "" : "_fit";
    const std::string in_unit = unit.empty() ? "" : " (" + unit + ")";
    table = {
        key, title, {first, {"due" + suffix, "DUE" + in_unit}, {"sdc" + suffix, "SDC" + in_unit}}};
    add_interval_columns(table, {"due" + suffix, "sdc" + suffix});
    constexpr auto points = findings::Series::Mark::points;
    plot = {title,
            "Simulated, with confidence intervals. An outcome that was never seen is left out.",
            along,
            {.label = unit.empty() ? "Probability" : unit, .logarithmic = true},
            {{"detected (DUE)", points, 0}, {"silent (SDC)", points, 1}}};
  }

  void add(const findings::Datum& first, double x, const Split& parts) {
    table.rows.push_back(
        {first, findings::or_null(parts.due.value), findings::or_null(parts.sdc.value)});
    add_intervals(table.rows.back(), {parts.due, parts.sdc});
    add_point(plot.series[0], x, parts.due);
    add_point(plot.series[1], x, parts.sdc);
  }

  void show(findings::Findings& out, bool with_plot) {
    out.tables.push_back(std::move(table));
    std::erase_if(plot.series, [](const findings::Series& series) { return series.x.empty(); });
    if (with_plot && !plot.series.empty()) out.plots.push_back(std::move(plot));
  }
};

void describe_fleet_outcomes(const model::CaseOutcome& outcome, findings::Findings& out) {
  const auto mission = outcome.settings.mission_hours;
  SplitView view("outcomes", "Probability of a first failure by each time",
                 {"hours", "By", findings::Style::duration}, {"Time", findings::Axis::Unit::hours},
                 "");
  view.table.shown = findings::Shown::never;
  Failures so_far;
  Split parts;
  for (std::size_t step = 0; step < decoded::counter::steps; ++step) {
    so_far += Failures::stored_at(*outcome.tally, decoded::counter::in_step(step));
    parts = split(so_far, outcome.tally->trials, outcome.settings.confidence);
    const double hours =
        mission.value_or(0) * static_cast<double>(step + 1) / decoded::counter::steps;
    view.add(hours, hours, parts);
  }
  model::set_estimate(out.fields, "due", parts.due);
  model::set_estimate(out.fields, "sdc", parts.sdc);
  if (mission) view.show(out, outcome.plots);
}

std::string cause_name(const Cause& cause) {
  std::string name;
  const auto add = [&](const std::string& part) { name += (name.empty() ? "" : " + ") + part; };
  for (const std::size_t kind : {cause.one, cause.other}) {
    if (kind != 0) add(kind_name(kind - 1));
  }
  if (cause.company == Cause::Company::weak_cells) add("weak cells");
  if (cause.company == Cause::Company::more_faults) add("others");
  return name;
}

/// The failures of the modules that were followed by themselves, or else of the trials.
class ModuleFailures {
 public:
  explicit ModuleFailures(const model::CaseOutcome& outcome)
      : confidence_(outcome.settings.confidence),
        mission_(outcome.settings.mission_hours),
        modules_(outcome.tally->count(decoded::counter::single_modules)) {
    if (modules_ == 0) modules_ = outcome.tally->trials;
    for (std::size_t cause = 0; cause < Cause::count; ++cause) {
      const auto failures = Failures::stored_at(*outcome.tally, decoded::counter::of_cause(cause));
      if (failures.count > 0) causes_.emplace_back(Cause::numbered(cause), failures);
      all_ += failures;
    }
    failed_ = stats::proportion(all_.count, modules_, confidence_);
    // The constant rate that gives this unreliability is shared out among the outcomes.
    const auto fit_per_probability = [&](const std::optional<double>& part) {
      const double failed = part.value_or(0);
      return (failed > 0 ? -std::log1p(-failed) / failed : 1) * hours_per_fit /
             mission_.value_or(1);
    };
    if (mission_) {
      to_fit_ = {fit_per_probability(failed_.value), fit_per_probability(failed_.low),
                 fit_per_probability(failed_.high)};
    }
  }

  void set_rates(std::uint64_t fleet, findings::Record& fields) const {
    const auto set = [&](const std::string& key, const stats::Estimate& estimate) {
      model::set_estimate(fields, key, mission_ ? estimate : stats::Estimate());
    };
    const Split rates = split(all_, modules_, confidence_, to_fit_);
    const Scale to_fleet = constant_scale(static_cast<double>(fleet));
    set("due_fit", to_fleet(rates.due));
    set("sdc_fit", to_fleet(rates.sdc));
    set("module_due_fit", rates.due);
    set("module_sdc_fit", rates.sdc);
    set("module_fit", to_fit_(failed_));
    set("failed_modules", to_fleet(failed_));
  }

  void add_cautions(findings::Findings& out) const {
    // As wide as the interval of findings::few_events whole failures.
    constexpr double wide = 1.43;
    const stats::Estimate silent = split(all_, modules_, confidence_).sdc;
    if (all_.count == 0 || silent.high <= wide * silent.value.value_or(0)) return;
    out.cautions.emplace_back(
        "The SDC rests on few silent failures, so go by its upper limit, which allows for rare "
        "faults that the trials missed. More trials narrow it.");
  }

  void describe_causes(std::uint64_t fleet, bool plots, findings::Findings& out) {
    if (all_.count == 0) return;
    const std::string whose =
        fleet > 1 && !mission_ ? "The fleet's first failures" : "One module's failures";
    const std::string unit = mission_ ? "FIT" : "";
    // The leading causes of either outcome come first.
    const double flagged = static_cast<double>(all_.count) - all_.silent;
    std::ranges::stable_sort(causes_, std::greater(), [&](const auto& entry) {
      const Failures& own = entry.second;
      return std::max(all_.silent > 0 ? own.silent / all_.silent : 0,
                      flagged > 0 ? (static_cast<double>(own.count) - own.silent) / flagged : 0);
    });
    SplitView causes("causes", whose + ", by the faults in the block that failed",
                     {"faults", "Faults"}, {}, unit);
    causes.table.rows_in_brief = 5;
    for (const auto& [cause, failures] : causes_) {
      causes.add(cause_name(cause), 0, split(failures, modules_, confidence_, to_fit_));
    }
    causes.show(out, false);

    SplitView modes(
        "fault_modes", whose + " that each mode of fault took part in", {"mode", "Mode"},
        {.label = "Fault mode", .categories = {mode_names.begin(), mode_names.end()}}, unit);
    modes.table.shown = findings::Shown::in_details;
    for (std::size_t mode = 0; mode < mode_names.size(); ++mode) {
      const auto is_mode = [&](std::size_t kind) {
        return kind != 0 && (kind - 1) % mode_names.size() == mode;
      };
      Failures involved;
      for (const auto& [cause, failures] : causes_) {
        if (is_mode(cause.one) || is_mode(cause.other)) involved += failures;
      }
      modes.add(std::string(mode_names[mode]), static_cast<double>(mode),
                split(involved, modules_, confidence_, to_fit_));
    }
    modes.show(out, plots);
  }

 private:
  double confidence_;
  std::optional<double> mission_;
  std::uint64_t modules_;
  std::vector<std::pair<Cause, Failures>> causes_;
  Failures all_;
  stats::Estimate failed_;
  Scale to_fit_;
};

void describe_weak_block(const decoded::Design& design, const model::CaseOutcome& outcome,
                         findings::Findings& out) {
  const kernels::Tally& tally = *outcome.tally;
  const std::uint64_t suspects = tally.count(decoded::counter::weak_blocks);
  const Scale to_any_block = constant_scale(decoded::BlockReader(design).set_faults({}));
  for (const auto& [key, counter] : {std::pair{"weak_block.due", decoded::counter::weak_due},
                                     {"weak_block.sdc", decoded::counter::weak_sdc}}) {
    model::set_estimate(out.fields, key,
                        to_any_block(stats::proportion(tally.count(counter), suspects,
                                                       outcome.settings.confidence)));
  }
}

/// Weak cells alone fail a module at the start or never, which a FIT spreads over the mission.
std::string weak_cells_caution(const decoded::Design& design, const findings::Record& fields,
                               double confidence) {
  const auto blocks = static_cast<double>(design.module_blocks());
  const auto scaled = [&](const std::string& outcome, double factor) {
    findings::Known block = findings::known(fields, "weak_block." + outcome);
    for (auto* const part : {&block.estimate, &block.low, &block.high}) {
      if (*part) **part *= factor;
    }
    return block;
  };
  const double bad_blocks =
      scaled("due", blocks).estimate.value_or(0) + scaled("sdc", blocks).estimate.value_or(0);
  std::string text = "Weak cells count as fixed defects, which are read once, at the start.";
  if (bad_blocks > 0) {
    text += fmt::format(
        " About {}% of the modules fail then, and that part of a FIT is no rate: it falls as the "
        "mission grows.",
        readable_number(-100 * std::expm1(-bad_blocks), 2));
  }
  if (design.scrub_hours == kernels::never) {
    return text + " If other cells are wrong at each read, the rates are far higher.";
  }
  const double to_fit =
      static_cast<double>(design.modules) * blocks / design.scrub_hours * hours_per_fit;
  const auto rate = [&](const std::string& outcome) {
    return findings::in_words(scaled(outcome, to_fit), findings::Style::plain, confidence, "FIT");
  };
  return text + fmt::format(
                    " If other cells are wrong at each scrub pass, they alone give an SDC of {} "
                    "and a DUE of {}.",
                    rate("sdc"), rate("due"));
}

}  // namespace

void describe_decoded(const decoded::Design& design, const model::CaseOutcome& outcome,
                      findings::Findings& out) {
  const double chip_rate = std::accumulate(design.chip_rates.begin(), design.chip_rates.end(), 0.0);
  const auto chips = static_cast<double>(design.geometry.ranks * design.geometry.chips);
  out.fields.set("modules", design.modules);
  out.fields.set("module_fault_fit", chip_rate * chips * hours_per_fit);
  out.fields.set("code", code::code_name(design.code));
  out.fields.set("on_die_code", design.on_die ? code::code_name(design.on_die->code) : "none");
  if (outcome.tally == nullptr || outcome.tally->trials == 0) return;

  describe_fleet_outcomes(outcome, out);
  ModuleFailures failures(outcome);
  failures.set_rates(design.modules, out.fields);
  if (design.weak_cells > 0) describe_weak_block(design, outcome, out);
  if (design.code.check_bits == 0) {
    // Nothing can raise a flag, so these zeros have no doubt.
    for (const char* const key : {"due", "due_fit", "module_due_fit", "weak_block.due"}) {
      if (out.fields.number(fmt::format("{}.estimate", key)))
        model::set_estimate(out.fields, key, {0.0, 0.0, 0.0, 0.0});
    }
  }
  if (design.weak_cells > 0 && outcome.settings.mission_hours) {
    out.cautions.push_back(weak_cells_caution(design, out.fields, outcome.settings.confidence));
  }
  if (chip_rate > 0) {
    failures.add_cautions(out);
    failures.describe_causes(design.modules, outcome.plots, out);
  } else if (design.weak_cells > 0) {
    const auto caution = findings::few_events_caution(
        "A block's SDC", outcome.tally->count(decoded::counter::weak_sdc), outcome.tally->trials,
        "silent read");
    if (caution) out.cautions.push_back(*caution);
  }
}

}  // namespace upsetmc::dram
