#include "results/summary/summarise.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <mutex>

#include "base/spread_indices.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "models/interface/ks_check.hpp"
#include "models/interface/precision.hpp"
#include "results/summary/ks_verdict.hpp"
#include "results/summary/lifetime_fields.hpp"
#include "results/summary/lifetime_plots.hpp"
#include "results/summary/partial.hpp"
#include "results/summary/sweep_plots.hpp"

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
    std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) if (indices.size() > 1)
    for (const std::size_t index : indices) {
      try {
        std::optional<store::StoredCase> stored;
        if (!read(index, stored, failure)) continue;
        const auto place = std::ranges::find(plotted, index);
        cases[index] = summarise_case(
            index, stored, place == plotted.end() ? nullptr : &plots[place - plotted.begin()]);
      } catch (...) {
        const std::scoped_lock lock(guard_);
        if (!failure) failure = std::current_exception();
      }
    }
    if (failure) std::rethrow_exception(failure);
    return plots;
  }

 private:
  /// False if another case has already failed.
  bool read(std::size_t index, std::optional<store::StoredCase>& stored,
            const std::exception_ptr& failure) const {
    const std::scoped_lock lock(guard_);
    if (!failure && file_ != nullptr) stored = file_->read(index);
    return !failure;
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
        out.notes.emplace_back("The cap of run.trials was reached before run.precision.");
      }
    } else if (file_ != nullptr && plan_.model_kind().simulates()) {
      out.fields.set("engine", {});
      out.fields.set("trials", std::uint64_t{0});
    }
    if (plan_.model_kind().lifetimes) {
      add_lifetimes(outcome, out, plotted);
      if (!exact.curve) out.notes.push_back("There is no exact curve: " + exact.why_none + ".");
    }
    planned.model->describe(outcome, out);
    if (stored && plan_.model_kind().lifetimes && may_lean_short(file_->header(), outcome)) {
      withhold_confidence(out);
      if (plotted != nullptr) *plotted = {};
    }
    return out;
  }

  void add_lifetimes(const model::CaseOutcome& outcome, findings::CaseSummary& out,
                     PlottedCase* plotted) const {
    constexpr std::size_t curve_points = 160;
    std::optional<stats::KsComparison> ks;
    if (outcome.tally != nullptr && outcome.curve != nullptr) {
      ks = model::compare(*outcome.tally, stats::failure_table(*outcome.tally), *outcome.curve);
    }
    set_lifetime_fields(outcome, file_ != nullptr, ks ? &*ks : nullptr, out);
    if (options_.curves) {
      constexpr std::size_t most_rows = 500'000;
      const std::size_t points =
          std::clamp<std::size_t>(most_rows / plan_.cases().size(), 10, curve_points);
      out.tables.push_back(curves_table(sample_curves(outcome, points)));
    }
    if (plotted == nullptr) return;
    const bool alone = plan_.cases().size() == 1 && outcome.tally != nullptr;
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

}  // namespace

findings::Summary summarise(const model::Plan& plan, const store::Reader* file,
                            const Options& options) {
  const model::ModelKind& model_kind = plan.model_kind();
  const std::size_t count = plan.cases().size();
  findings::Summary summary;
  summary.kind = model_kind.name;
  summary.title = plan.study().title();
  summary.alpha = options.alpha;
  summary.resolved_study = plan.study().resolved_text();
  summary.understood = plan.understood();
  if (file == nullptr || !model_kind.simulates()) {
    std::erase_if(summary.understood, [](const auto& setting) {
      return setting.first.starts_with("run.") && setting.first != "run.mission";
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
    if (model_kind.simulates()) summary.confidence = plan.cases().front().settings.confidence;
    summary.partial = partial_notice(file->header(), plan, summary.cases);
    if (model_kind.lifetimes) judge(summary);
  } else if (options.plots) {
    summary.provenance = {{"version", fmt::format("{} ({})", program_version, program_commit)}};
  }
  if (model_kind.lifetimes) summary.columns = lifetime_columns(summary.cases);
  if (model_kind.lifetimes && options.plots) {
    std::erase_if(plotted, [](const PlottedCase& one) { return one.curves.hours.empty(); });
    add_rejected_cases(writer, summary.cases, sample, plotted);
    summary.plots = sweep_plots(plan.cases(), summary.cases);
    const double confidence = plan.cases().front().settings.confidence;
    for (findings::Plot& plot : lifetime_plots(plotted, count, confidence, options.alpha)) {
      summary.plots.push_back(std::move(plot));
    }
  }
  // A page is read far from the terminal that showed the warnings.
  if (options.plots) {
    for (const std::string& warning : plan.warnings())
      summary.notes.push_back("Warning: " + warning + ".");
  }
  if (model_kind.conclude) model_kind.conclude(plan.cases(), summary);
  return summary;
}

}  // namespace upsetmc::summary
