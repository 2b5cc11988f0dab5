#include "results/summary/summarise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "base/spread_indices.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "models/interface/ks_check.hpp"
#include "models/interface/precision.hpp"
#include "results/summary/ks_verdict.hpp"
#include "results/summary/lifetime_answer.hpp"
#include "results/summary/lifetime_cautions.hpp"
#include "results/summary/lifetime_fields.hpp"
#include "results/summary/lifetime_plots.hpp"
#include "results/summary/partial.hpp"
#include "results/summary/sweep_plots.hpp"
#include "results/summary/target_verdict.hpp"
#include "results/summary/uncertainty.hpp"
#include "results/summary/uncertainty_answer.hpp"

namespace upsetmc::summary {
namespace {

/// Works out the cases of one summary, in parallel. Each case writes only its own entries.
class CaseWriter {
 public:
  CaseWriter(const model::Plan& plan, const store::Reader* file, const Options& options)
      : plan_(plan), file_(file), options_(options) {}

  /// Fills `cases` at each of `indices`, and returns what there is to plot of those in `plotted`.
  std::vector<PlottedCase> write(const std::vector<std::size_t>& indices,
                                 const std::vector<std::size_t>& plotted,
                                 std::vector<findings::CaseSummary>& cases) const {
    std::vector<PlottedCase> plots(plotted.size());
    const auto write_one = [&](std::size_t position) {
      const std::size_t index = indices[position];
      const auto place = std::ranges::find(plotted, index);
      cases[index] = summarise_case(
          index, read(index), place == plotted.end() ? nullptr : &plots[place - plotted.begin()]);
    };
    model::for_each_index(indices.size(), write_one, "working out the cases", options_.progress);
    return plots;
  }

  /// The measure of each sample of one nominal case.
  std::vector<findings::Known> sample_values(const model::CaseSamples& samples) const {
    std::vector<findings::Known> values(samples.cases.size());
    model::for_each_index(
        values.size(),
        [&](std::size_t sample) {
          values[sample].exact = samples.cases[sample]->solved();
          const auto stored = values[sample].exact ? std::nullopt : read(samples.first + sample);
          if (!stored) return;
          const model::CaseOutcome outcome{plan_.cases()[samples.first + sample].settings,
                                           &stored->state.tally, nullptr, false};
          findings::Findings out;
          if (plan_.model_kind().lifetimes) {
            if (may_lean_short(file_->header(), outcome)) return;
            set_lifetime_fields(outcome, true, nullptr, out.fields);
          }
          samples.cases[sample]->drawn().describe(outcome, out);
          values[sample] = measured(samples.sampling->measure, outcome, out.fields);
        },
        "working out the samples", options_.progress);
    return values;
  }

 private:
  std::optional<store::StoredCase> read(std::size_t index) const {
    const std::scoped_lock lock(guard_);
    return file_ != nullptr ? file_->read(index) : std::nullopt;
  }

  findings::CaseSummary summarise_case(std::size_t index,
                                       const std::optional<store::StoredCase>& stored,
                                       PlottedCase* plotted) const {
    const model::PlannedCase& planned = plan_.cases()[index];
    findings::CaseSummary out;
    out.name = planned.name;
    out.parameters = planned.parameters;
    const model::Exact exact = planned.model->exact();
    const model::CaseOutcome outcome{planned.settings, stored ? &stored->state.tally : nullptr,
                                     exact.curve.get(), plotted != nullptr};
    if (stored) {
      out.fields.set("engine", stored->method.engine);
      out.fields.set("trials", outcome.tally->trials);
      if (planned.settings.precision && outcome.tally->trials == planned.settings.trials &&
          !model::precision_met(plan_.model_kind(), planned.settings, *outcome.tally)) {
        out.cautions.emplace_back("The cap of run.trials was reached before run.precision.");
      }
    } else if (file_ != nullptr && plan_.model_kind().simulates()) {
      out.fields.set("engine", {});
      out.fields.set("trials", std::uint64_t{0});
    }
    if (plan_.model_kind().lifetimes) {
      add_lifetimes(outcome, out, plotted);
      if (!exact.curve) out.notes.push_back(no_curve_notice(exact, file_ != nullptr));
    }
    planned.model->describe(outcome, out);
    if (planned.settings.target) set_target_value(outcome, out.fields);
    if (stored && plan_.model_kind().lifetimes && may_lean_short(file_->header(), outcome)) {
      withhold_confidence(out);
      if (plotted != nullptr) *plotted = {};
    } else if (stored && plan_.model_kind().lifetimes) {
      add_lifetime_cautions(outcome, plan_.nominal_cases().size() == 1, out);
    }
    if (planned.settings.target) judge_target(*planned.settings.target, out.fields);
    // A copy has no spare capacity, which counts when there are a million cases.
    out.fields = findings::Record(out.fields);
    return out;
  }

  void add_lifetimes(const model::CaseOutcome& outcome, findings::CaseSummary& out,
                     PlottedCase* plotted) const {
    constexpr std::size_t curve_points = 160;
    std::optional<stats::KsComparison> ks;
    if (outcome.tally != nullptr && outcome.curve != nullptr) {
      ks = model::compare(*outcome.tally, stats::failure_table(*outcome.tally), *outcome.curve);
    }
    set_lifetime_fields(outcome, file_ != nullptr, ks ? &*ks : nullptr, out.fields);
    explain_missing_rate(outcome.settings, out);
    if (options_.curves) {
      constexpr std::size_t most_rows = 500'000;
      const std::size_t points =
          std::clamp<std::size_t>(most_rows / plan_.nominal_cases().size(), 10, curve_points);
      out.tables.push_back(curves_table(sample_curves(outcome, points)));
    }
    if (plotted == nullptr) return;
    const bool alone = plan_.nominal_cases().size() == 1 && outcome.tally != nullptr;
    *plotted = {alone ? "simulated" : out.name, sample_curves(outcome, curve_points),
                ks ? scaled_residual(*ks, options_.alpha) : findings::Series()};
  }

  const model::Plan& plan_;
  const store::Reader* file_;
  const Options& options_;
  mutable std::mutex guard_;
};

findings::Pairs provenance(const store::Header& header) {
  findings::Pairs pairs{
      {"seed", std::to_string(header.seed)},
      {"version", fmt::format("{} ({})", header.program_version, header.commit)},
      {"ranks", std::to_string(header.ranks)},
      {"threads", std::to_string(header.threads)},
      {"instruction_set", header.instruction_set},
      {"wall_time", readable_duration(header.wall_seconds * hours_per_second, 3)}};
  if (header.mixed_streams != 0) pairs.emplace_back("streams", "mixed");
  pairs.emplace_back("generator", header.generator);
  return pairs;
}

/// An even spread of the cases is plotted; a rejected case that it missed is added.
void add_rejected_cases(const CaseWriter& writer, const std::vector<findings::CaseSummary>& cases,
                        const std::vector<std::size_t>& sample, std::vector<PlottedCase>& plotted) {
  constexpr std::size_t most_added = 6;
  std::vector<std::size_t> missed;
  for (std::size_t index = 0; index < cases.size() && missed.size() < most_added; ++index) {
    if (is_rejected(cases[index]) && !std::ranges::binary_search(sample, index)) {
      missed.push_back(index);
    }
  }
  if (missed.empty()) return;
  std::vector<findings::CaseSummary> again(missed.back() + 1);
  for (PlottedCase& one : writer.write(missed, missed, again)) plotted.push_back(std::move(one));
}

std::optional<model::LifetimeMeasure> focus_of(const model::Plan& plan) {
  if (!plan.samples().empty()) return plan.samples().front().sampling->measure.of_lifetime;
  const auto& target = plan.cases().front().settings.target;
  return target ? target->of_lifetime : std::nullopt;
}

/// What stands in the answer's place when no case has a result.
std::string why_no_answer(const findings::Summary& summary) {
  if (!summary.partial.empty()) return "There is no result yet.";
  const std::vector<std::string>& notes = summary.cases.front().notes;
  return notes.empty() ? "" : notes.front();
}

}  // namespace

findings::Summary summarise(const model::Plan& plan, const store::Reader* file,
                            const Options& options) {
  const model::ModelKind& model_kind = plan.model_kind();
  const std::size_t count = plan.nominal_cases().size();
  findings::Summary summary;
  summary.kind = model_kind.name;
  summary.title = plan.study().title();
  summary.alpha = options.alpha;
  summary.resolved_study = plan.study().resolved_text();
  summary.understood = plan.understood();
  if (file == nullptr || !model_kind.simulates()) {
    const bool drawn = !plan.samples().empty();
    std::erase_if(summary.understood, [&](const auto& setting) {
      return setting.first.starts_with("run.") && setting.first != "run.mission" &&
             setting.first != "run.target" && !(drawn && setting.first == "run.seed");
    });
  }

  constexpr std::size_t all_plotted_up_to = 24;
  const std::size_t most_plotted = count <= all_plotted_up_to ? count : all_plotted_up_to / 2;
  const std::vector<std::size_t> sample = spread(count, options.plots ? most_plotted : 0);
  const CaseWriter writer(plan, file, options);
  summary.cases.resize(count);
  std::vector<PlottedCase> plotted = writer.write(spread(count, count), sample, summary.cases);

  if (file != nullptr) {
    summary.provenance = provenance(file->header());
    if (model_kind.simulates())
      summary.confidence = plan.nominal_cases().front().settings.confidence;
    summary.partial = partial_notice(*file, plan);
    if (model_kind.lifetimes) judge(summary);
  } else if (options.plots) {
    summary.provenance = {{"version", fmt::format("{} ({})", program_version, program_commit)}};
  }
  if (model_kind.lifetimes) present_lifetimes(plan.nominal_cases(), focus_of(plan), summary);
  if (model_kind.lifetimes && options.plots) {
    std::erase_if(plotted, [](const PlottedCase& one) { return one.curves.hours.empty(); });
    add_rejected_cases(writer, summary.cases, sample, plotted);
    summary.plots = sweep_plots(plan.nominal_cases(), summary.cases);
    const double confidence = plan.nominal_cases().front().settings.confidence;
    for (findings::Plot& plot : lifetime_plots(plotted, count, confidence, options.alpha)) {
      summary.plots.push_back(std::move(plot));
    }
  }
  // A page is read far from the terminal that showed the warnings.
  if (options.plots) {
    for (const std::string& warning : plan.warnings())
      summary.notes.push_back("Warning: " + warning + ".");
  }
  if (model_kind.conclude) model_kind.conclude(plan.nominal_cases(), summary);
  if (summary.answer.empty()) summary.answer = why_no_answer(summary);
  const bool uncertain = !plan.samples().empty();
  present_target(plan.nominal_cases(), uncertain, summary);
  for (std::size_t index = 0; index < plan.samples().size(); ++index) {
    const model::CaseSamples& samples = plan.samples()[index];
    findings::CaseSummary& one = summary.cases[index];
    std::vector<findings::Plot>& plots = count == 1 ? summary.plots : one.plots;
    fold_samples(plan.cases()[index], *samples.sampling, writer.sample_values(samples), one,
                 std::ranges::binary_search(sample, index) ? &plots : nullptr);
  }
  if (uncertain) present_uncertainty(plan, summary);
  if (std::ranges::any_of(summary.cases, is_rejected)) {
    summary.cautions.insert(summary.cautions.begin(),
                            "The simulation and the exact solution disagree, so at least one of "
                            "them may be wrong. The check below says where.");
  }
  return summary;
}

}  // namespace upsetmc::summary
