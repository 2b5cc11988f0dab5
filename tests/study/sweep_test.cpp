#include <cmath>
#include <random>

#include "reading.hpp"

namespace upsetmc::study {
namespace {

/// Each point's swept values, joined by "|".
Texts points_of(const Study& study) {
  Texts points(study.point_count());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const auto& [key, text] : study.point(i).swept()) {
      points[i] += points[i].empty() ? text : "|" + text;
    }
  }
  return points;
}

Texts swept_points(const std::string& axes, const Texts& overrides = {}) {
  const Study study = study_of("[memory]\n[sweep]\n" + axes, overrides);
  CHECK(points_of(study_of(study.resolved_text())) == points_of(study));
  return points_of(study);
}

Texts range_points(const std::string& range) { return swept_points("memory.x = {" + range + "}"); }

TEST_CASE("a sweep takes every combination, first key slowest") {
  const Texts expected{"1|a|5", "1|b|5", "2|a|5", "2|b|5"};
  CHECK(swept_points("'memory.z' = [1, 2]\n'run.seed' = ['a', 'b']\n'memory.a' = 5") == expected);
  CHECK(swept_points("memory.z = [1, 2]\nrun.seed = ['a', 'b']\nmemory.a = [5]") == expected);
  CHECK(swept_points("'memory.a, memory.b' = [[32, 7], [64, 8]]") == Texts{"32|7", "64|8"});
  CHECK(swept_points("'memory.a,memory.b' = {from = 1, to = 2}") == Texts{"1|1", "2|2"});
}

TEST_CASE("an override takes the place of an axis") {
  const std::string axes =
      "'memory.a, memory.b' = [[1, 2], [3, 4]]\n'memory.c' = [{x = 5}, {x = 6}]";
  CHECK(swept_points(axes, {"memory.C=0"}) == Texts{"1|2", "3|4"});
  CHECK(swept_points(axes, {"memory.c=0", "memory.a=0"}) == Texts{"2", "4"});
  CHECK(swept_points(axes, {"memory.a=0", "memory.b=0", "memory.c.y=7"}) ==
        Texts{"{ x = 5, y = 7 }", "{ x = 6, y = 7 }"});
  CHECK(swept_points("memory.a = [1, 2]\nmemory.b = [3]",
                     {"sweep.memory.a=[8, 9]", "sweep.\"run.seed\"=[0]"}) ==
        Texts{"8|3|0", "9|3|0"});

  const Study study = study_of("[memory]\n[sweep]\nmemory.a = [1, 2]");
  CHECK(study.point(1, Texts{"memory.a=7"}).model().table({"a"}).at("a", "").count() == 7);
  CHECK(points_of(study) == Texts{"1", "2"});
}

TEST_CASE("unset removes a key, swept or not") {
  const std::string text = "[memory]\na = 1\nb = 2\n[sweep]\nmemory.b = [1, 2]\nmemory.c = [3]";
  CHECK(study_of(text, {"memory.B=unset", "memory.c=unset"}).resolved_text() ==
        "[memory]\na = 1\n");
  CHECK(!study_of(text).point(0, Texts{"memory.a=unset"}).model().table({"a", "b", "c"}).find("a"));
  CHECK_THAT(study_refusal(text, {"memory.d=unset"}), Contains("does not give this key"));
}

TEST_CASE("a nested key is swept under the name that it is read by") {
  const Point point = study_of(
                          "[memory]\nregions = [{size = 1}, {size = 2}]\n[sweep]\n"
                          "'Memory.Regions.1.SIZE' = [5, 6]\n'RUN.Seed' = [1]")
                          .point(1);
  const auto regions = point.model().table({"regions"}).at("regions", "").rows({"size"});
  CHECK(regions.at(0).at("size", "").count() == 1);
  CHECK(regions.at(1).at("size", "").count() == 6);
  CHECK(point.readings().at(1).key == "memory.regions.1.size");
  CHECK(point.swept().at(0).first == "memory.regions.1.size");
  CHECK(point.swept().at(1).first == "run.seed");
}

TEST_CASE("ranges give round values where there are any") {
  CHECK(range_points("from = '1 s', to = '1000 s', points = 4, spacing = 'Log'") ==
        Texts{"1 s", "10 s", "100 s", "1000 s"});
  CHECK(range_points("from = '1 h', to = '1 day', points = 3") == Texts{"1 h", "12.5 h", "1 day"});
  CHECK(range_points("from = '-40 °C', to = '50 °C', step = '40 K'") ==
        Texts{"-40 °C", "0 °C", "40 °C"});
  CHECK(range_points("from = 0, to = '10 FIT', points = 3") == Texts{"0", "5 FIT", "10 FIT"});
  CHECK(range_points("from = '2 h', to = 0, points = 3") == Texts{"2 h", "1 h", "0"});
  CHECK(range_points("from = '1 day', to = 0, step = '12 h'") == Texts{"1 day", "0.5 day", "0"});
  CHECK(range_points("from = 0, to = 0.3, step = 0.1") == Texts{"0", "0.1", "0.2", "0.3"});
  CHECK(range_points("from = 3, to = 0") == Texts{"3", "2", "1", "0"});
  CHECK(range_points("from = 18446744073709551613, to = 18446744073709551615").at(1) ==
        "18446744073709551614");
  CHECK(range_points("from = '1 KiB', to = '2 KiB', points = 3, spacing = 'log'").at(1) ==
        "1448 B");

  const Texts sizes = range_points("from = '1 MiB', to = '1 PiB', points = 31, spacing = 'log'");
  for (int i = 0; i < 31; ++i)
    CHECK(parse_quantity(sizes.at(i), Dimension::size, "", {}) == std::ldexp(1, 23 + i));
}

TEST_CASE("a whole-number key rounds a range's points, and shows it") {
  const Point point =
      study_of(
          "[memory]\n[sweep]\nrun.trials = {from = 1e3, to = 1e4, points = 3, spacing = 'log'}")
          .point(1);
  CHECK(point.run().table({"trials"}).at("trials", "").count() == 3162);
  CHECK(point.swept().at(0).second == "3162");
}

TEST_CASE("a series is one value, a list or a range") {
  using Numbers = std::vector<double>;
  CHECK(value_of("'1 day'").series(Dimension::duration) == Numbers{24});
  CHECK(value_of("['1 day', '2 h']").series(Dimension::duration) == Numbers{24, 2});
  CHECK(value_of("{from = '1 h', to = '3 h', points = 3}").series(Dimension::duration) ==
        Numbers{1, 2, 3});
  CHECK_THAT(refusal_of([] { value_of("{from = 1, to = 100001}").series(Dimension::count); }),
             Contains("limit of 100,000"));
}

TEST_CASE("a bad sweep is refused at its line") {
  std::string many_keys = "memory = {k = [1]";
  for (int i = 0; i < 100; ++i) many_keys += ", k" + std::to_string(i) + " = [1]";
  const std::vector<std::pair<std::string, std::string>> table{
      {"memory.x = []", "the list is empty"},
      {"size = [1]", "as in memory.size"},
      {"'memory.x, memory.y' = [[1, 2], [3]]", "not a list of 2 values"},
      {"'memory.x, Memory.X.y' = [[1, 2]]", "swept already"},
      {"memory.x = {form = 1, to = 2}", "the nearest is memory.x.from"},
      {"memory.x = {from = '1 s', to = '2 s'}", "points is missing"},
      {"memory.x = {from = '1 s', to = '2 B', points = 2}", "is a size, not a duration"},
      {"memory.x = {from = 1, to = '2 s', points = 2}", "has no unit"},
      {"memory.x = {from = 0, to = 1, points = 2, spacing = 'log'}", "cannot reach zero"},
      {"memory.x = {from = 0, to = 1, points = 1}", "too small"},
      {"memory.x = {from = 0, to = 1, step = 0}", "above zero"},
      {"memory.x = {from = 0, to = 1, step = 1, points = 2}", "neither points"},
      {"memory.x = {from = 0, to = 1, points = 1e12}", "limit of 1,000,000"},
      {"memory.x = {from = 0, to = 1, step = 1e-300}", "limit of 1,000,000"},
      {"memory = {x = {from = 1, to = 1000}, y = {from = 0, to = 1000}}",
       "limit of 1,000,000 cases"},
      {many_keys + "}", "limit of 100 keys"}};
  for (const auto& [axis, cause] : table) {
    CHECK_THAT(study_refusal("[memory]\n[sweep]\n" + axis),
               StartsWith("study.toml:3: ") && Contains(cause));
  }
  CHECK(study_of("[memory]\n[sweep]\nmemory.x = {from = 1, to = 1e6}").point_count() == 1'000'000);
}

TEST_CASE("random sweeps match nested loops") {
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 100; ++trial) {
    std::string axes;
    Texts expected{""};
    for (std::uint64_t axis = 1 + random() % 4; axis > 0; --axis) {
      const std::string key = "memory.k" + std::to_string(random());
      const bool joint = random() % 2 == 0;
      Texts values(1 + random() % 4);
      axes += "'" + key + (joint ? ", " + key + "b" : "") + "' = [";
      for (std::string& value : values) {
        const std::string first = std::to_string(random() % 100);
        axes += joint ? "[" + first + ", 7]," : first + ",";
        value = joint ? first + "|7" : first;
      }
      axes += "]\n";
      Texts longer;
      for (const std::string& start : expected) {
        for (const std::string& value : values)
          longer.push_back(start + (start.empty() ? "" : "|") += value);
      }
      expected = longer;
    }
    REQUIRE(swept_points(axes) == expected);
  }
}

TEST_CASE("random ranges are evenly spaced, however narrow") {
  std::mt19937_64 random(4);
  const auto power_of_two = [&](int least, unsigned span) {
    return std::ldexp(1.0 + static_cast<double>(random() % 1000) / 1000,
                      least + static_cast<int>(random() % span));
  };
  for (int trial = 0; trial < 200; ++trial) {
    const Dimension dimension = trial % 4 < 2 ? Dimension::duration : Dimension::upset_rate;
    const bool logarithmic = trial % 2 == 0;
    const double from = power_of_two(-40, 60);
    const double to = from * (1 + power_of_two(-25, 50));
    const std::size_t count = 2 + random() % 30;
    const Texts points =
        range_points("from = '" + format_quantity(from, dimension, 17) + "', to = '" +
                     format_quantity(to, dimension, 17) + "', points = " + std::to_string(count) +
                     (logarithmic ? ", spacing = 'log'" : ""));
    REQUIRE(points.size() == count);
    for (std::size_t i = 0; i < count; ++i) {
      const double value = parse_quantity(points[i], dimension, "", {});
      const double share =
          logarithmic ? std::log(value / from) / std::log(to / from) : (value - from) / (to - from);
      INFO(points[i]);
      REQUIRE(std::abs(share * static_cast<double>(count - 1) - static_cast<double>(i)) < 0.01);
    }
  }
}

}  // namespace
}  // namespace upsetmc::study
