#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "results/report/figure.hpp"
#include "results/report/scale.hpp"
#include "summaries.hpp"

namespace upsetmc::testing {
namespace {

using Catch::Contains;
using findings::Axis;
using findings::Plot;
using findings::Series;
using report::figure_of;
using report::Scale;

std::string ticks_of(const Axis& axis, double least, double most) {
  const Scale scale(axis, {least, most}, 0, 6);
  std::string text = scale.label() + ":";
  for (const report::Tick& tick : scale.ticks()) {
    text += " " + tick.text + (tick.exponent ? "^" + std::to_string(*tick.exponent) : "") + ",";
  }
  return text;
}

/// The value of `name` in the first element of this class.
std::string attribute(const std::string& svg, const std::string& kind, const std::string& name) {
  const std::size_t element = svg.find("class=\"" + kind + "\"");
  REQUIRE(element != std::string::npos);
  const std::size_t start = svg.find(" " + name + "=\"", element) + name.size() + 3;
  return svg.substr(start, svg.find('"', start) - start);
}

/// The points of the first line, as fractions of the frame from its lower left corner.
std::vector<std::pair<double, double>> line_of(const std::string& svg) {
  const auto frame = [&](const char* name) { return std::stod(attribute(svg, "frame", name)); };
  std::vector<std::pair<double, double>> points;
  std::istringstream path(attribute(svg, "line", "d"));
  char command = 0;
  for (double x = 0, y = 0; path >> command >> x >> y;) {
    points.emplace_back((x - frame("x")) / frame("width"), 1 - (y - frame("y")) / frame("height"));
  }
  return points;
}

TEST_CASE("ticks are round numbers in a unit that suits") {
  const Axis hours{"t", Axis::Unit::hours};
  const Axis log_hours{"t", Axis::Unit::hours, true};
  const Axis logarithmic{.label = "p", .logarithmic = true};
  CHECK(ticks_of({"R"}, 0, 1) == "R: 0, 0.2, 0.4, 0.6, 0.8, 1,");
  CHECK(ticks_of({"R"}, 0.999998, 1) == "R: 0.999998, 0.9999985, 0.999999, 0.9999995, 1,");
  CHECK(ticks_of({"D"}, -2e-4, 2e-4) == "D: −2×10^-4, −1×10^-4, 0, 1×10^-4, 2×10^-4,");
  CHECK(ticks_of(hours, 0, 20 * 8760) == "t (years): 0, 5, 10, 15, 20,");
  CHECK(ticks_of(hours, 0, 0.01) == "t (s): 0, 10, 20, 30,");
  CHECK(ticks_of(log_hours, 876, 876000) == "t (years): 0.1, 1, 10, 100,");
  CHECK(ticks_of(logarithmic, 1e-15, 1) ==
        "p: 10^-14, 10^-12, 10^-10, 10^-8, 10^-6, 10^-4, "
        "10^-2, 10^0,");
  CHECK(ticks_of(logarithmic, 1.5, 30) == "p: 2, 5, 10, 20,");
  CHECK(ticks_of({"size", Axis::Unit::bits, true}, 0x1p23, 0x1p53) ==
        "size: 1 MiB, 32 MiB, 1 GiB, 32 GiB, 1 TiB, 32 TiB, 1 PiB,");
}

TEST_CASE("any range has a few distinct ticks, each where its value is") {
  std::mt19937_64 random(1);
  const auto uniform = [&] { return static_cast<double>(random() >> 11U) * 0x1p-53; };
  for (int round = 0; round < 3000; ++round) {
    const Axis axis{"x", static_cast<Axis::Unit>(round % 3), round % 2 == 0};
    const double least = std::pow(10, 500 * uniform() - 290);
    const double most = least * (1 + std::pow(10, 40 * uniform() - 17));
    CAPTURE(round, least, most);
    const Scale scale(axis, {least, most}, 0.04, 7);
    const std::vector<report::Tick>& ticks = scale.ticks();
    REQUIRE(ticks.size() >= 2);
    REQUIRE(ticks.size() <= 10);
    for (std::size_t i = 1; i < ticks.size(); ++i) {
      REQUIRE(std::tie(ticks[i].text, ticks[i].exponent) !=
              std::tie(ticks[i - 1].text, ticks[i - 1].exponent));
    }
    if (axis.unit != Axis::Unit::in_label) continue;
    for (const report::Tick& tick : ticks) {
      if (tick.text.starts_with("−")) continue;
      const double mantissa = tick.exponent && tick.text == "10" ? 1 : std::stod(tick.text);
      const double value = mantissa * std::pow(10, tick.exponent.value_or(0));
      REQUIRE(scale.place(value) == Approx(tick.at).margin(1e-3));
    }
  }
}

TEST_CASE("a line passes through its points from left to right") {
  Plot plot{.x = {.logarithmic = true}};
  plot.series = {{"a", Series::Mark::line, 0, {100, 1, 10}, {0, 4, 1}}};
  const auto points = line_of(figure_of(plot).svg);
  REQUIRE(points.size() == 3);
  const std::vector<double> heights{4 / 4.16, 1 / 4.16, 0};
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(points[i].first == Approx(0.5 * static_cast<double>(i)).margin(1e-3));
    CHECK(points[i].second == Approx(heights[i]).margin(1e-3));
  }
}

TEST_CASE("the dashed partner of points does not join categories") {
  Plot plot{.x = {.categories = {"a", "b"}}};
  plot.series = {{"s, exact", Series::Mark::dashed, 0, {0, 1}, {1, 2}},
                 {"s", Series::Mark::points, 0, {0, 1}, {1, 2}}};
  CHECK_THAT(attribute(figure_of(plot).svg, "line", "d"), !Contains("L") && Contains("h22M"));
  plot.series.pop_back();
  CHECK_THAT(attribute(figure_of(plot).svg, "line", "d"), Contains("L"));
}

TEST_CASE("a long line is thinned without losing a spike") {
  Series series;
  for (int i = 0; i < 100000; ++i) {
    series.x.push_back(i);
    series.y.push_back(i == 54321 ? 1 : 0);
  }
  const auto points = line_of(figure_of({.series = {series}}).svg);
  CHECK(points.size() < 1300);
  CHECK(std::ranges::count_if(points, [](const auto& point) { return point.second > 0.9; }) == 1);
}

TEST_CASE("values with no place break the line and are counted") {
  Plot plot{.y = {.logarithmic = true}};
  plot.series = {
      {"a", Series::Mark::line, 0, {1, 2, 3, 4, 5, 6, 7}, {1, 2, 0, 3, infinite, 4, unknown}}};
  const report::Figure figure = figure_of(plot);
  CHECK(occurrences(attribute(figure.svg, "line", "d"), "M") == 3);
  CHECK_THAT(figure.left_out, Contains("Infinite values are not drawn (1)") &&
                                  Contains("no place on a log axis (1)"));
  plot.series[0].y.assign(7, 0);
  CHECK(figure_of(plot).svg.empty());
}

TEST_CASE("exact curves share one legend entry") {
  Plot plot;
  for (const std::string name : {"A", "B"}) {
    const std::size_t colour = plot.series.size();
    plot.series.push_back({name + ", exact", Series::Mark::dashed, colour, {0, 1}, {1, 0}});
    plot.series.push_back({name, Series::Mark::line, colour, {0, 1}, {1, 0}});
  }
  const std::string svg = figure_of(plot).svg;
  CHECK_THAT(svg, Contains(">A<") && Contains(">B<") && Contains(">exact<"));
  CHECK(occurrences(svg, "exact") == 1);
}

TEST_CASE("a bound without an estimate is drawn as its error bar") {
  Plot plot{.y = {.logarithmic = true}};
  plot.series = {{"a", Series::Mark::points, 0, {1}, {unknown}, {0}, {3e-6}}};
  CHECK(occurrences(attribute(figure_of(plot).svg, "intervals", "d"), "h6") == 1);
}

TEST_CASE("no mixture of extreme values puts a non-number in a figure") {
  const std::vector<double> values{0,       1,        -1,       2,         5e-324,
                                   1.7e308, -1.7e308, infinite, -infinite, unknown};
  std::mt19937 random(1);
  std::size_t drawn = 0;
  for (int round = 0; round < 2000; ++round) {
    Plot plot;
    for (Axis* axis : {&plot.x, &plot.y}) {
      *axis = {"", static_cast<Axis::Unit>(random() % 3), random() % 2 == 0};
    }
    if (round % 4 == 0) (round % 8 == 0 ? plot.x : plot.y).categories = {"a", "b", "c"};
    plot.series.resize(1 + random() % 3);
    for (Series& series : plot.series) {
      series = {"s", static_cast<Series::Mark>(random() % 5), random() % 20};
      for (std::size_t n = random() % 4; n > 0; --n) {
        for (auto* part : {&series.x, &series.y, &series.low, &series.high}) {
          part->push_back(values[random() % values.size()]);
        }
      }
    }
    const std::string svg = figure_of(plot).svg;
    drawn += svg.empty() ? 0 : 1;
    REQUIRE_THAT(svg, !Contains("nan") && !Contains("inf"));
  }
  CHECK(drawn > 500);
}

TEST_CASE("users' text stays text in the page") {
  const std::string page = written(summary_saying("\"><script>&amp;\x1b"), {report::Format::html});
  CHECK_THAT(page, !Contains("<script") && !Contains("\x1b") &&
                       Contains("<h1>&quot;&gt;&lt;script&gt;&amp;amp;\\u001B</h1>"));
}

TEST_CASE("the page is under 5 MB whatever it is given, and says what it left out") {
  findings::Summary summary = sweep_summary(10000);
  const std::string words(300, '<');
  Plot plot;
  std::mt19937 random(1);
  for (std::size_t colour = 0; colour < 100; ++colour) {
    Series& series = plot.series.emplace_back(Series{words, Series::Mark::points, colour});
    for (int i = 0; i < 500; ++i) {
      series.x.push_back(i);
      series.y.push_back(static_cast<double>(random()));
    }
  }
  summary.plots.assign(10, plot);
  summary.tables = {{"parts", "Parts", {{"part", "Part"}}, {}, 10000}};
  for (findings::CaseSummary& one : summary.cases) {
    one.name += words;
    one.notes = {words + one.name};
    summary.tables[0].rows.push_back({words});
    summary.understood.emplace_back(one.name, words);
    summary.resolved_study += words + "\n";
  }
  summary.provenance = {{"seed", "12345"}};
  const std::string page = written(summary, {report::Format::html});
  CHECK(page.size() < 5'000'000);
  for (const std::string things : {"Plots", "Rows", "Cases", "Settings", "Lines"}) {
    CHECK(occurrences(page, things + " left out to keep the page small") == 1);
  }
  CHECK(occurrences(page, "12 of the 100 series are drawn") > 0);
  CHECK(occurrences(page, "<dd>12345</dd>") == 1);
}

}  // namespace
}  // namespace upsetmc::testing
