#include <algorithm>
#include <functional>

#include "base/spread_indices.hpp"
#include "models/circuit/results/conclude.hpp"
#include "results/findings/bars.hpp"

namespace upsetmc::circuit {
namespace {

using Abscissa = std::function<std::optional<double>(const findings::CaseSummary&)>;

Abscissa field_named(const std::string& key) {
  return [key](const findings::CaseSummary& item) { return item.fields.number(key); };
}

/// Where the family's cases have it, a closed form to hold the points against.
void add_formula_line(findings::Plot& plot, const findings::Summary& summary, const Family& family,
                      const Abscissa& x_of, const std::string& key, const std::string& name) {
  std::vector<std::pair<double, double>> points;
  for (const std::size_t index : family.cases) {
    const findings::CaseSummary& item = summary.cases[index];
    const std::optional<double> x = x_of(item);
    const std::optional<double> y = item.fields.number(key);
    if (x && y && *x > 0) points.emplace_back(*x, *y);
  }
  std::sort(points.begin(), points.end());
  findings::Series line{name, findings::Series::Mark::dashed, plot.series.size()};
  for (const auto& [x, y] : points) {
    line.x.push_back(x);
    line.y.push_back(y);
  }
  if (points.size() > 1) plot.series.push_back(line);
}

/// Adds nothing unless some family has two different x.
void add_failure_plot(findings::Summary& summary, findings::Plot plot,
                      const std::vector<std::string_view>& varying, const Abscissa& x_of) {
  const std::vector<Family> lines = families(summary, varying);
  bool varies = false;
  for (const Family& family : lines) {
    findings::Series series{lines.size() == 1 ? "simulated" : family.name,
                            findings::Series::Mark::line_and_points, plot.series.size()};
    for (const std::size_t index : family.cases) {
      const std::optional<double> x = x_of(summary.cases[index]);
      if (!x || (*x == 0 && plot.x.logarithmic)) continue;
      add_failure_point(series, *x, summary.cases[index].fields);
    }
    if (series.x.empty()) continue;
    varies = varies || series.x.front() != series.x.back();
    plot.series.push_back(std::move(series));
  }
  if (!varies) return;
  if (lines.size() == 1) {
    add_formula_line(plot, summary, lines[0], x_of, "any_hit_probability", "at least one hit");
    add_formula_line(plot, summary, lines[0], x_of, "odd_hits_probability",
                     "an odd number of hits");
  }
  plot.y = {.label = "Failure probability of a slice", .logarithmic = true};
  summary.plots.push_back(std::move(plot));
}

void add_outcome_plot(findings::Summary& summary) {
  constexpr std::size_t most_bars = 16;
  std::vector<const findings::CaseSummary*> struck;
  for (const findings::CaseSummary& item : summary.cases) {
    if (item.fields.number("outcomes.masked")) struck.push_back(&item);
  }
  if (struck.empty()) return;
  findings::Plot plot{"What became of the faults",
                      "Masked faults left no trace, latent ones left a wrong flip-flop that is not "
                      "observed, and visible ones failed the slice.",
                      {"Case"},
                      {"Share of the slices that were hit"}};
  const auto share = [&](std::size_t index, const std::string& outcome) {
    return struck[index]->fields.number("outcomes." + outcome).value_or(0);
  };
  const std::vector<std::string> outcomes{"masked", "latent", "visible"};
  if (summary.cases.size() == 1) {
    plot.x.label = "Outcome";
    plot.series.push_back({.mark = findings::Series::Mark::bars});
    for (const std::string& outcome : outcomes) {
      findings::add_category(plot, outcome, {share(0, outcome)});
    }
  } else {
    if (struck.size() > most_bars) plot.caption += " The cases shown are a sample.";
    for (const std::string& outcome : outcomes) {
      plot.series.push_back({outcome, findings::Series::Mark::bars, plot.series.size()});
    }
    for (const std::size_t i : spread(struck.size(), most_bars)) {
      findings::add_category(plot, struck[i]->name,
                             {share(i, "masked"), share(i, "latent"), share(i, "visible")});
    }
  }
  summary.plots.push_back(std::move(plot));
}

}  // namespace

void add_failure_point(findings::Series& series, double x, const findings::Record& fields) {
  const auto place = std::upper_bound(series.x.begin(), series.x.end(), x) - series.x.begin();
  const auto insert = [&](std::vector<double>& values, const char* key) {
    values.insert(values.begin() + place, fields.number(key).value_or(0));
  };
  series.x.insert(series.x.begin() + place, x);
  insert(series.y, "failure_probability.estimate");
  insert(series.low, "failure_probability.low");
  insert(series.high, "failure_probability.high");
}

void add_sweep_plots(findings::Summary& summary) {
  if (summary.cases.empty()) return;
  const std::vector<std::string_view> dose_keys{"circuit.gate_failure_rate",  "circuit.flux",
                                                "circuit.effective_fraction", "circuit.clock",
                                                "circuit.unit_area",          "circuit.faults"};
  const std::size_t plots_before = summary.plots.size();
  add_failure_plot(summary,
                   {"Failure probability against the gate failure rate",
                    "The bars are confidence intervals.",
                    {.label = "Hits per cycle on a cell of weight 1", .logarithmic = true}},
                   dose_keys, field_named("gate_failure_rate"));
  // For one circuit the second plot would only repeat the first on another scale.
  if (summary.plots.size() == plots_before || families(summary, dose_keys).size() > 1) {
    add_failure_plot(summary,
                     {"Failure probability against faults per slice",
                      "The cases compared at equal numbers of faults, which takes out their size.",
                      {.label = "Faults per slice", .logarithmic = true}},
                     dose_keys, field_named("expected_faults_per_slice"));
  }

  const std::vector<findings::Parameter> swept = summary.cases[0].parameters;
  for (std::size_t axis = 0; axis < swept.size(); ++axis) {
    const std::string& key = swept[axis].key;
    if (key == "circuit.voter_area" || key == "circuit.harden_top" ||
        !key.starts_with("circuit.") ||
        std::find(dose_keys.begin(), dose_keys.end(), key) != dose_keys.end()) {
      continue;
    }
    add_failure_plot(
        summary, {"Failure probability against " + key, "", swept[axis].axis}, {key},
        [axis](const findings::CaseSummary& item) { return item.parameters[axis].value; });
  }
  add_outcome_plot(summary);
}

}  // namespace upsetmc::circuit
