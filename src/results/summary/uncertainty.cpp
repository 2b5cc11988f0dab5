#include "results/summary/uncertainty.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/spread_indices.hpp"
#include "base/text.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/bars.hpp"
#include "results/stats/sample_spread.hpp"
#include "results/summary/sweep_plots.hpp"
#include "results/summary/target_verdict.hpp"

namespace upsetmc::summary {
namespace {

using findings::Known;
using findings::Release;
using Mark = findings::Series::Mark;

struct Influence {
  std::string input;
  stats::Estimate correlation;

  double strength() const { return std::abs(correlation.value.value_or(0)); }
};

class SampleFolder {
 public:
  SampleFolder(const model::PlannedCase& nominal, const model::Sampling& sampling,
               std::span<const Known> values, findings::Findings& out)
      : settings_(nominal.settings),
        sampling_(sampling),
        inputs_(sampling.hypercube->inputs()),
        label_(sampling.measure.label(nominal.settings.mission_text)),
        values_(values),
        out_(out) {
    for (std::size_t sample = 0; sample < values.size(); ++sample) {
      const std::optional<double> value = values[sample].best();
      if (!value || std::isnan(*value)) continue;
      known_.push_back(sample);
      results_.push_back(*value);
    }
    ascending_ = results_;
    std::sort(ascending_.begin(), ascending_.end());
  }

  void fold(std::vector<findings::Plot>* plots) {
    out_.fields.set("uncertainty.measure", sampling_.measure.measure.field, Release::second);
    out_.fields.set("uncertainty.samples", std::uint64_t{known_.size()}, Release::second);
    out_.fields.set("uncertainty.simulated_samples",
                    count([](const Known& value) { return !value.exact && value.estimate; }),
                    Release::second);
    set_spread();
    if (settings_.target) set_chance(*settings_.target);
    const std::vector<Influence> influences = rank_inputs();
    const bool one_matters = !influences.empty() && influences.front().strength() > 0;
    out_.fields.set("uncertainty.most_influential",
                    one_matters ? influences.front().input : findings::Datum(), Release::second);
    out_.tables.push_back(influence_table(influences));
    out_.tables.push_back(samples_table());
    add_cautions();
    if (plots == nullptr || !enough()) return;
    if (influences.size() > 1) plots->insert(plots->begin(), influence_plot(influences));
    plots->insert(plots->begin(), distribution_plot());
  }

 private:
  /// The samples that lack a value are seldom a fair draw, so there may be only a few.
  bool enough() const { return 20 * known_.size() >= 19 * values_.size(); }

  template <class Holds>
  std::uint64_t count(Holds holds) const {
    return static_cast<std::uint64_t>(std::ranges::count_if(values_, holds));
  }

  /// One end of each sample's own interval, in order. An exact value is both its ends.
  std::vector<double> ends(std::optional<double> Known::*end) const {
    std::vector<double> found;
    for (std::size_t i = 0; i < known_.size(); ++i) {
      const Known& value = values_[known_[i]];
      found.push_back(value.exact ? results_[i] : (value.*end).value_or(results_[i]));
    }
    std::sort(found.begin(), found.end());
    return found;
  }

  void set_spread() {
    const double confidence = settings_.confidence;
    const std::vector<double> lows = ends(&Known::low);
    const std::vector<double> highs = ends(&Known::high);
    stats::Estimate mean;
    if (enough()) mean = stats::sample_mean(results_, confidence);
    if (mean.high > 1 && sampling_.measure.measure.is_probability) mean.high = 1;
    // Where no trial failed, the samples' own bounds are all that is known.
    if (mean.value == 0) mean = {0, std::nullopt, 0, highs.back()};
    model::set_estimate(out_.fields, "uncertainty.mean", mean, Release::second);
    for (const int percent : {5, 50, 95}) {
      const auto quantile_of = [&](const std::vector<double>& ascending) {
        return enough() ? stats::sample_quantile(ascending, percent / 100.0, confidence)
                        : stats::Estimate();
      };
      stats::Estimate quantile{quantile_of(ascending_).value, std::nullopt, quantile_of(lows).low,
                               quantile_of(highs).high};
      // A zero that comes of seeing no failure means nothing without a bound.
      if (quantile.value == 0 && !quantile.high && count(saw_nothing) > 0) quantile = {};
      model::set_estimate(out_.fields, fmt::format("uncertainty.p{}", percent), quantile,
                          Release::second);
    }
  }

  static bool saw_nothing(const Known& value) {
    return !value.exact && value.estimate == 0 && value.high > 0;
  }

  /// A sample whose own interval has the bound within it counts as a miss for the low end, and as
  /// met for the high end.
  void set_chance(const model::Target& target) {
    const auto share = [&](std::uint64_t hits) {
      return stats::proportion(hits, values_.size(), settings_.confidence);
    };
    const auto surely = count([&](const Known& value) { return meets(target, value) == true; });
    const auto possibly = count([&](const Known& value) { return meets(target, value) != false; });
    const auto likely = count([&](const Known& value) {
      const std::optional<double> best = value.best();
      return meets(target, value).value_or(best && target.met_by(*best));
    });
    stats::Estimate chance;
    if (enough() || surely == possibly) {
      chance = {share(likely).value, std::nullopt, share(surely).low, share(possibly).high};
    }
    model::set_estimate(out_.fields, "uncertainty.target_probability", chance, Release::second);
  }

  std::vector<Influence> rank_inputs() const {
    std::vector<Influence> influences;
    if (!enough()) return influences;
    for (const auto& [input, quantiles] : inputs_) {
      std::vector<double> drawn;
      for (const std::size_t sample : known_) drawn.push_back(quantiles[sample]);
      influences.push_back({input, stats::rank_correlation(drawn, results_, settings_.confidence)});
    }
    std::ranges::stable_sort(influences, std::greater(), &Influence::strength);
    return influences;
  }

  findings::Table influence_table(const std::vector<Influence>& influences) const {
    findings::Table table{
        "uncertain_inputs",
        "How closely the " + label_ + " follows each uncertain input",
        {{"input", "Input"},
         findings::Column{"rank_correlation.estimate", "Rank correlation"}.with_interval(),
         {"rank_correlation.low"},
         {"rank_correlation.high"}}};
    for (const auto& [input, correlation] : influences) {
      table.rows.push_back({input, findings::or_null(correlation.value),
                            findings::or_null(correlation.low),
                            findings::or_null(correlation.high)});
    }
    table.rows_in_brief = 5;
    if (influences.size() == 1) table.shown = findings::Shown::in_details;
    return table;
  }

  /// For export as CSV.
  findings::Table samples_table() const {
    findings::Table table{"samples", "Samples", {{"sample"}, {"result"}, {"low"}, {"high"}}, {}, 0};
    for (std::size_t sample = 0; sample < values_.size(); ++sample) {
      const Known& value = values_[sample];
      table.rows.push_back({std::uint64_t{sample + 1}, findings::or_null(value.best()),
                            findings::or_null(value.low), findings::or_null(value.high)});
    }
    for (const auto& [input, quantiles] : inputs_) {
      const auto law = std::ranges::find(sampling_.laws, input, &model::Law::key);
      const bool is_key = law != sampling_.laws.end();
      const std::string_view unit = is_key ? study::program_unit(law->dimension()) : "quantile";
      table.columns.push_back({unit.empty() ? input : fmt::format("{} ({})", input, unit)});
      for (std::size_t sample = 0; sample < values_.size(); ++sample) {
        table.rows[sample].emplace_back(is_key ? law->quantile(quantiles[sample])
                                               : quantiles[sample]);
      }
    }
    return table;
  }

  void add_cautions() {
    for (const model::Law& law : sampling_.laws) {
      if (!law.excludes_nominal()) continue;
      out_.cautions.push_back(fmt::format(
          "The nominal value of {} lies outside its law, so the samples are of another design.",
          law.key()));
    }
    const std::size_t missing = values_.size() - known_.size();
    if (missing > 0) {
      out_.cautions.push_back(fmt::format(
          "The {} is not known for {} of the {} samples of [uncertainty], so {}. A sample with no "
          "exact solution needs a whole `upsetmc run`, and an MTTF needs a run with no horizon.",
          label_, readable_count(missing), readable_count(values_.size()),
          enough() ? "they are left out" : "no spread is given"));
    }
    if (!enough()) return;
    constexpr std::size_t enough_for_tails = 100;
    if (values_.size() < enough_for_tails) {
      out_.cautions.push_back(
          fmt::format("With fewer than {} samples, the mean and the outer percentiles are rough.",
                      enough_for_tails));
    }
    if (ascending_.front() == ascending_.back() && count(saw_nothing) == 0) {
      out_.notes.push_back(
          fmt::format("The {} does not change with the uncertain inputs.", label_));
    }
    // Within the middle half of the samples, their own intervals should be small beside the spread.
    const double width = ascending_[ascending_.size() * 3 / 4] - ascending_[ascending_.size() / 4];
    const auto blurred = count([&](const Known& value) {
      return !value.exact && value.low && value.high && *value.high - *value.low > width;
    });
    if (2 * blurred > values_.size() || 20 * count(saw_nothing) > values_.size()) {
      out_.cautions.emplace_back(
          "The samples have too few trials each, so their spread shows the noise of the simulation "
          "as well as the uncertain inputs. Raise run.trials.");
    }
  }

  findings::Plot distribution_plot() const {
    constexpr std::size_t most_drawn = 200;
    const model::TimedMeasure& timed = sampling_.measure;
    findings::Plot plot{
        "Spread of the " + label_,
        fmt::format("From {} samples of the uncertain inputs.", readable_count(known_.size())),
        axis_of(timed, settings_.mission_text),
        {"Share of the samples at or below"}};
    findings::Series samples{"samples", Mark::line, 0};
    for (const std::size_t place : spread(ascending_.size(), most_drawn)) {
      if (!std::isfinite(ascending_[place])) continue;
      samples.x.push_back(ascending_[place]);
      samples.y.push_back(static_cast<double>(place + 1) / static_cast<double>(ascending_.size()));
    }
    plot.x.logarithmic = spans_decades(samples.x);
    plot.series.push_back(std::move(samples));
    if (const auto& target = settings_.target) {
      plot.series.push_back({"target", Mark::dashed, 1, {target->bound, target->bound}, {0, 1}});
    }
    return plot;
  }

  findings::Plot influence_plot(std::span<const Influence> influences) const {
    constexpr std::size_t most_bars = 12;
    findings::Plot plot{"Which inputs matter most",
                        "The size of each input's rank correlation with the " + label_ + ".",
                        {"Input"},
                        {"Size of the rank correlation"},
                        {{"", Mark::bars}}};
    for (const Influence& one : influences.first(std::min(most_bars, influences.size()))) {
      findings::add_category(plot, one.input.substr(one.input.find('.') + 1), {one.strength()});
    }
    return plot;
  }

  const model::RunSettings& settings_;
  const model::Sampling& sampling_;
  std::map<std::string, std::vector<double>> inputs_;
  std::string label_;
  std::span<const Known> values_;
  findings::Findings& out_;
  std::vector<std::size_t> known_;  ///< The samples that have a value,
  std::vector<double> results_;     ///< their values,
  std::vector<double> ascending_;   ///< and the same in order.
};

}  // namespace

void fold_samples(const model::PlannedCase& nominal, const model::Sampling& sampling,
                  std::span<const Known> values, findings::Findings& out,
                  std::vector<findings::Plot>* plots) {
  SampleFolder(nominal, sampling, values, out).fold(plots);
}

}  // namespace upsetmc::summary
