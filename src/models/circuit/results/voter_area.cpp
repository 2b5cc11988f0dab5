#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/circuit/results/conclude.hpp"
#include "models/circuit/results/describe.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::circuit {
namespace {

/// One circuit and environment, with and without triplication.
struct VoterComparison {
  findings::Series tripled;  ///< Against the voter area.
  stats::Estimate plain;
};

VoterComparison compare_voters(std::span<const model::PlannedCase> planned,
                               const findings::Summary& summary, const Family& family) {
  VoterComparison comparison;
  double failures = 0, trials = 0, share = 1;
  for (const std::size_t index : family.cases) {
    const Setup& setup = setup_of(planned[index]);
    const findings::Record& fields = summary.cases[index].fields;
    if (setup.tripled) {
      add_failure_point(comparison.tripled, setup.voter_area, fields);
      continue;
    }
    // The voter area does not touch the plain circuit, so its cases are repeats of one another.
    failures += fields.number("slices.visible").value_or(0);
    for (const char* key : {"slices.no_hit", "slices.masked", "slices.latent", "slices.visible"}) {
      trials += fields.number(key).value_or(0);
    }
    share = setup.sampled_share();
  }
  comparison.plain = scaled(
      stats::proportion(static_cast<std::uint64_t>(failures), static_cast<std::uint64_t>(trials),
                        planned[family.cases[0]].settings.confidence),
      share);
  return comparison;
}

/// Where `curve` first rises to `level`. Between two areas it is a straight line in -log(1 - p),
/// which grows in proportion to the area where the voters' faults act independently.
std::optional<double> first_crossing(const std::vector<double>& areas,
                                     const std::vector<double>& curve, double level) {
  const auto above = std::find_if(curve.begin(), curve.end(), [&](double p) { return p >= level; });
  if (above == curve.begin() || above == curve.end() || *above >= 1) return std::nullopt;
  const auto i = static_cast<std::size_t>(above - curve.begin());
  const double from = std::log1p(-curve[i - 1]);
  const double part = (std::log1p(-level) - from) / (std::log1p(-curve[i]) - from);
  return areas[i - 1] + part * (areas[i] - areas[i - 1]);
}

std::vector<findings::Datum> break_even_row(const std::string& name,
                                            const VoterComparison& comparison) {
  const findings::Series& tripled = comparison.tripled;
  const double plain = comparison.plain.value.value_or(0);
  const double plain_low = comparison.plain.low.value_or(0);
  const double plain_high = comparison.plain.high.value_or(1);
  const std::optional<double> area = first_crossing(tripled.x, tripled.y, plain);
  std::string finding = "is not told apart from the plain circuit";
  if (tripled.high.front() < plain_low && tripled.low.back() > plain_high && area) {
    finding = "pays below " + readable_number(*area, 3);
  } else if (tripled.high.back() < plain_low) {
    finding = "still pays at " + readable_number(tripled.x.back());
  } else if (tripled.low.front() > plain_high) {
    finding = "does not pay even at " + readable_number(tripled.x.front());
  } else if (tripled.high.front() < plain_low) {
    finding = "pays at " + readable_number(tripled.x.front());
  } else if (tripled.low.back() > plain_high) {
    finding = "does not pay at " + readable_number(tripled.x.back());
  }
  return {name.empty() ? std::string("all") : name,
          plain,
          findings::or_null(area),
          findings::or_null(first_crossing(tripled.x, tripled.high, plain_low)),
          findings::or_null(first_crossing(tripled.x, tripled.low, plain_high)),
          finding,
          plain_low,
          plain_high};
}

/// The only row of the table, as a sentence.
std::string break_even_answer(const std::vector<findings::Datum>& row, double confidence) {
  const findings::Known area{findings::as_number(row[2]), findings::as_number(row[3]),
                             findings::as_number(row[4])};
  const auto& finding = std::get<std::string>(row[5]);
  if (!finding.starts_with("pays below")) {
    return fmt::format("Over the voter areas that were tried, triplication {}.", finding);
  }
  return fmt::format("Triplication pays while a voter's area is below {}.",
                     findings::in_words(area, findings::Style::plain, confidence));
}

}  // namespace

void add_voter_findings(std::span<const model::PlannedCase> planned, findings::Summary& summary) {
  using findings::Column;
  findings::Table table{
      "break_even",
      "The voter area at which triplication stops paying",
      {{"cases", "Cases"},
       Column{"plain_failure_probability", "Plain failure probability"}.with_interval("plain_low",
                                                                                      "plain_high"),
       Column{"voter_area", "Voter area"}.with_interval("low", "high"),
       {"low", "Low"},
       {"high", "High"},
       {"finding", "Triplication"},
       Column{"plain_low", "Low"}.added_in(findings::Release::second),
       Column{"plain_high", "High"}.added_in(findings::Release::second)}};
  findings::Plot plot{"Failure probability against the voter area",
                      "Triplication pays where its line lies below the dashed one of the plain "
                      "circuit.",
                      {"Voter area"},
                      {"Failure probability of a slice"}};
  bool lacks_plain = false;
  std::size_t colour = 0;
  for (const Family& family : families(summary, {"circuit.tmr", "circuit.voter_area"})) {
    VoterComparison comparison = compare_voters(planned, summary, family);
    findings::Series& tripled = comparison.tripled;
    if (tripled.x.empty()) continue;
    const std::optional<double> plain = comparison.plain.value;
    lacks_plain = lacks_plain || !plain;
    if (plain) table.rows.push_back(break_even_row(family.name, comparison));
    if (tripled.x.front() == tripled.x.back()) continue;
    tripled.name = family.name.empty() ? "tripled" : family.name;
    tripled.mark = findings::Series::Mark::line_and_points;
    tripled.colour = colour++;
    plot.series.push_back(tripled);
    if (!plain) continue;
    plot.series.push_back({family.name.empty() ? "plain" : "",
                           findings::Series::Mark::dashed,
                           tripled.colour,
                           {tripled.x.front(), tripled.x.back()},
                           {*plain, *plain}});
  }
  if (table.rows.size() == 1) {
    summary.answer = break_even_answer(table.rows[0], planned[0].settings.confidence);
  }
  // With one voter area there is no crossing to find, and the table of cases says it all.
  if (plot.series.empty()) table.shown = findings::Shown::in_details;
  if (!table.rows.empty()) summary.tables.push_back(std::move(table));
  plot.y.logarithmic = colour > 1;  // One curve is nearly straight on a linear scale.
  if (!plot.series.empty()) summary.plots.push_back(std::move(plot));
  if (lacks_plain) {
    summary.detail_notes.emplace_back(
        "To find the voter area at which triplication stops paying at this rate, sweep "
        "circuit.tmr over \"none\" and \"gate\", and circuit.voter_area.");
  }
}

}  // namespace upsetmc::circuit
