#include <fmt/format.h>

#include <cmath>

#include "systems.hpp"

namespace upsetmc::system::test {
namespace {

double fails_by(double exposure) { return -std::expm1(-exposure); }

/// Two repairable units in parallel, from the roots of their two-state chain.
long double duplex_unreliability(long double rate, long double repair, long double hours) {
  const long double sum = 3 * rate + repair;
  const long double fast = (sum + std::sqrt(sum * sum - 8 * rate * rate)) / 2;
  const long double slow = 2 * rate * rate / fast;
  return (slow * std::expm1(-fast * hours) - fast * std::expm1(-slow * hours)) / (fast - slow);
}

/// The mean time for a birth and death chain to climb from 0 to `losses` failed units of `count`.
double climb_hours(int count, int losses, double rate, double repair) {
  double step = 0;
  double total = 0;
  for (int failed = 0; failed < losses; ++failed) {
    total += step = (1 + failed * repair * step) / ((count - failed) * rate);
  }
  return total;
}

/// Repairable units whose rates differ in the 13th digit, so that no two count as twins.
std::pair<std::string, std::string> near_twins(int count) {
  std::string names;
  std::string components;
  for (int i = 0; i < count; ++i) {
    names += fmt::format(", u{}", i);
    components +=
        fmt::format("u{} = {{ rate = '1.0000000000{:02}e-6 /h', repair_time = '1 h' }}\n", i, i);
  }
  return {names, components};
}

const std::string pair_of_units = "a = { rate = '1e-6 /h' }\nb = { rate = '1e-6 /h' }\n";

}  // namespace

TEST_CASE("a voter and two of three") {
  const auto plan =
      system_plan(study_of("v and atleast(2, a, b, c)",
                           pair_of_units + "c = { rate = '1e-6 /h' }\nv = { rate = '1e-20 /h' }"),
                  {"run.mission=1e5 h"});
  const auto curve = curve_of(plan);
  for (const double hours : {1e-6, 0.01, 1e3, 1e6}) {
    const double q = fails_by(1e-6 * hours);
    CHECK(curve->unreliability(hours) == close_to(q * q * (3 - 2 * q) + 1e-20 * hours, 1e-12));
  }
  CHECK(curve->reliability(1e8) == close_to(3 * std::exp(-200.0)));
  CHECK(curve->mttf() == close_to(5e6 / 6, 1e-12));
  const double q = fails_by(0.1);
  const auto birnbaum = column_of(plan, "birnbaum");
  CHECK(birnbaum.at("a") == close_to(2 * q * (1 - q)));
  CHECK(birnbaum.at("v") == close_to(1 - q * q * (3 - 2 * q)));
}

TEST_CASE("a bridge, whose components are shared between its paths") {
  const auto curve = curve_of(
      system_plan(study_of("straight or u0 and u4 and u3 or u1 and u4 and u2",
                           many(5, "", "rate = '1 /h'").second +
                               "[system.subsystems]\nstraight = 'u0 AND u2 or (u1 and u3)'")));
  const double p = std::exp(-0.3);
  CHECK(curve->reliability(0.3) == close_to(p * p * (2 + p * (2 + p * (2 * p - 5)))));
  CHECK(curve->mttf() == close_to(49.0 / 60));
}

TEST_CASE("cold, warm and hot spares") {
  const std::string study = study_of("spare(a, b)", pair_of_units);
  const auto with = [&](const std::string& dormancy) {
    return system_plan(study, {"system.components.b.dormancy=" + dormancy, "run.mission=1e6 h"});
  };
  CHECK(curve_of(with("cold"))->mttf() == close_to(2e6));
  CHECK(curve_of(with("0.25"))->mttf() == close_to(1.8e6));
  CHECK(curve_of(with("hot"))->mttf() == close_to(1.5e6));
  CHECK(curve_of(system_plan(study))->mttf() == close_to(1.5e6));
  CHECK(curve_of(with("cold"))->unreliability(1e-6) == close_to(0.5e-24));
  CHECK(column_of(with("cold"), "birnbaum").at("b") == close_to(fails_by(1)));
}

TEST_CASE("a supply shared by a channel and its cold spare does not wake the spare") {
  const auto curve = curve_of(
      system_plan(study_of("spare(s and a, s and b)", pair_of_units + "s = { rate = '1e-6 /h' }"),
                  {"system.components.b.dormancy=cold"}));
  CHECK(curve->reliability(1e6) == close_to(2 * std::exp(-2.0)));
}

TEST_CASE("undetected failures and common causes limit a redundant pair") {
  const std::string study = study_of("a or b", pair_of_units);
  const auto covered =
      system_plan(study, {"system.components.a.coverage=0.9", "system.components.b.coverage=90%",
                          "run.mission=1e6 h"});
  CHECK(curve_of(covered)->mttf() == close_to(0.5e6 + 0.9e6));
  CHECK(column_of(covered, "birnbaum").at("a") == close_to(0.9 * fails_by(1)));

  const std::string common =
      study + "[system.common_causes]\nc = { members = ['a', 'b'], beta = 0.1 }";
  CHECK(curve_of(system_plan(common))->mttf() == close_to(2e6 - 1e6 / 1.9));
  const auto rates =
      column_of(system_plan(common, {"system.components.b.rate=5e-6/h"}), "rate_per_hour");
  CHECK(rates.at("c") == close_to(1e-7));
  CHECK(rates.at("b") == close_to(4.9e-6));
}

TEST_CASE("repair up to 1e12 times faster than failure keeps every digit") {
  for (const double repair : {1e-5, 1.0, 1e6}) {
    const std::string time = fmt::format("{} h", 1 / repair);
    const auto curve = curve_of(system_plan(
        study_of("a or b", pair_of_units),
        {"system.components.a.repair_time=" + time, "system.components.b.repair_time=" + time}));
    CHECK(curve->mttf() == close_to((3e-6 + repair) / 2e-12));
    for (double hours = 0.03 / repair; hours < 1e22; hours *= 7.3) {
      const auto expected = static_cast<double>(duplex_unreliability(1e-6, repair, hours));
      CHECK(curve->unreliability(hours) == close_to(expected));
    }
  }
}

TEST_CASE("a repaired unit waits as a spare") {
  const auto curve = curve_of(system_plan(study_of(
      "spare(u0, u1)", many(2, "", "rate = '1e-6 /h', repair_time = '1 h', dormancy = 0").second)));
  CHECK(curve->mttf() == close_to((2e-6 + 1) / 1e-12));
}

TEST_CASE("a stiff chain with slow parts that are never repaired") {
  // The slow parts add states but nothing to the logic. One is solved by squaring, nine implicitly.
  const int slow_parts = GENERATE(1, 9);
  std::string units = many(2, "", "rate = '1e-6 /h', repair_time = '1 h'").second;
  std::string all = "u0 or u1";
  for (int i = 0; i < slow_parts; ++i) {
    units += fmt::format("c{} = {{ rate = '1e-{} /h' }}\n", i, 5 + i);
    all += fmt::format(" or c{}", i);
  }
  const auto curve = curve_of(system_plan(study_of("(u0 or u1) and (" + all + ")", units)));
  for (double hours = 0.03; hours < 1e14; hours *= 3.7) {
    CHECK(curve->unreliability(hours) ==
          close_to(static_cast<double>(duplex_unreliability(1e-6, 1, hours))));
  }
  CHECK(curve->mttf() == close_to((3e-6 + 1) / 2e-12));
}

TEST_CASE("a chain of thousands of states with rates ten decades apart, down to 1e-40") {
  // Hot spares are a plain parallel group, which the chain cannot know.
  std::string units;
  std::string names;
  for (int i = 0; i < 11; ++i) {
    units += fmt::format("u{} = {{ rate = '1e-{} /h' }}\n", i, i);
    names += fmt::format("{}u{}", i == 0 ? "" : ", ", i);
  }
  const auto chain = curve_of(system_plan(study_of("spare(" + names + ")", units)));
  const auto diagram = curve_of(system_plan(study_of("atleast(1, " + names + ")", units)));
  CHECK(chain->unreliability(20) < 1e-40);
  for (double hours = 20; hours < 1e12; hours *= 1.7) {
    CHECK(chain->unreliability(hours) == close_to(diagram->unreliability(hours)));
  }
  CHECK(chain->mttf() == close_to(diagram->mttf()));
}

TEST_CASE("a sparse stiff chain of thousands of states") {
  const auto [names, units] = near_twins(14);
  const auto plan = system_plan(study_of("atleast(10" + names + ")", units));
  CHECK_THAT(testing::describe(plan).detail_notes.at(0), Catch::Contains("1,472 states"));
  CHECK(curve_of(plan)->mttf() == close_to(climb_hours(14, 5, 1e-6, 1), 1e-9));

  const auto mixed = system_plan(study_of("atleast(9" + names + ")", units),
                                 {"system.components.u0.repair_time=none"});
  CHECK_THAT(mixed.cases()[0].model->exact().why_none, Catch::Contains("rates too far apart"));
}

TEST_CASE("a thousand components") {
  const auto [names, units] = many(1000, ", ", "rate = '1e-6 /h'");
  CHECK(curve_of(system_plan(study_of("atleast(950, " + names + ")", units)))->mttf() ==
        close_to(climb_hours(1000, 51, 1e-6, 0)));

  const auto repaired =
      system_plan(study_of("atleast(997, " + names + ")",
                           many(1000, "", "rate = '1e-6 /h', repair_time = '1 h'").second),
                  {"run.mission=1 year"});
  CHECK(curve_of(repaired)->mttf() == close_to(climb_hours(1000, 4, 1e-6, 1)));
  CHECK(column_of(repaired, "birnbaum").at("u999") > 0);

  std::string pairs = "spare(u0, u1)";
  for (int i = 2; i < 1000; i += 2) pairs += fmt::format(" and spare(u{}, u{})", i, i + 1);
  const auto standby =
      system_plan(study_of(pairs, many(1000, "", "rate = '1e-6 /h', dormancy = 0").second));
  CHECK(curve_of(standby)->reliability(1e4) == close_to(std::pow(1.01 * std::exp(-0.01), 500)));
}

TEST_CASE("past a limit there is no exact curve, and the simulation runs") {
  const auto [names, units] = near_twins(14);
  const auto plan = system_plan(study_of("atleast(10" + names + ")", units),
                                {"system.max_states=1000", "run.horizon=1 year", "run.trials=100"});
  CHECK_THAT(plan.cases()[0].model->exact().why_none, Catch::Contains("more than 1,000 states"));
  CHECK_THAT(plan.cases()[0].model->exact().next_step,
             Catch::Contains("upsetmc run") && Catch::Contains("raise system.max_states"));
  CHECK(testing::simulate(plan).censored == 100);

  const auto [wide, parts] = many(20'001, " and ", "rate = '1 FIT'");
  CHECK_THAT(system_plan(study_of(wide, parts)).cases()[0].model->exact().why_none,
             Catch::Contains("more than 20,000 variables"));
}

TEST_CASE("the dynamic gates, against answers worked out from their definitions") {
  const std::string events = "toplevel t; a lambda=1; b lambda=3; c lambda=2;";
  const auto eventually = [&](const std::string& gates) {
    return curve_of(tree_plan(events + gates))->eventual_failure();
  };
  const auto mttf = [&](const std::string& gates) {
    return curve_of(tree_plan(events + gates))->mttf();
  };
  CHECK(eventually("t pand a b;") == close_to(0.25));
  CHECK(std::isinf(mttf("t pand a b;")));
  CHECK(eventually("t por a b c;") == close_to(1.0 / 6));
  CHECK(eventually("t pand x y; x or a c; y or b c;") == close_to(0.5));  // At once is in order.
  CHECK(eventually("t or a; m mutex a b;") == close_to(0.25));
  CHECK(eventually("t or z; z prob=0; p pdep=0.3 a z;") == close_to(0.3));
  CHECK(eventually("t pand y z; y prob=0; z prob=0; f fdep a y z;") == 1);
  CHECK(eventually("t pand y z; y prob=0; z prob=0; f fdep a z y;") == 0);
  CHECK(eventually("t and z y; y prob=0.5; z prob=0.2; s seq y z;") == close_to(0.1));
  CHECK(mttf("t or b; s seq a b;") == close_to(1 + 1.0 / 3));
  CHECK(mttf("t and a b f; f fdep a b;") == close_to(1));
  CHECK(mttf("t and a b; f fdep a b; g fdep b a;") == close_to(0.25));
  CHECK(mttf("t or g; g and a b; f fdep c g;") == close_to(1.0 / 3 + 0.2 - 1.0 / 6));
  CHECK(mttf("t and x y; x csp a s; y hsp z s; z lambda=1; s lambda=1 dorm=0;") == close_to(2));
  // A spare gate that is itself a spare keeps its children dormant.
  CHECK(mttf("t wsp a g; g wsp y z; y lambda=1 dorm=0; z lambda=1 dorm=0;") == close_to(3));
}

// Each KS check has a false-alarm rate of 1e-5.
TEST_CASE("a failure that a restriction forbids waits until it may happen") {
  const std::string tree =
      "toplevel t; t and a b; q seq a b; a lambda=1;" +
      GENERATE(as<std::string>(), "f fdep x b; x prob=1; b lambda=0;", "b prob=1;");
  const auto waiting = tree_plan(tree, {"run.trials=2000"});
  const auto dropping = tree_plan(tree, {"run.trials=2000", "system.blocked_failures=drop"});
  CHECK(curve_of(waiting)->unreliability(1) == close_to(fails_by(1)));
  CHECK(curve_of(dropping)->eventual_failure() == 0);
  CHECK(testing::ks_p_value(testing::simulate(waiting), *curve_of(waiting)) > 1e-5);
  CHECK(testing::ks_p_value(testing::simulate(dropping), *curve_of(waiting)) < 1e-5);
}

TEST_CASE("a row of priority gates needs one state for each") {
  std::string gates = "e0 lambda=0.2; toplevel t; t and";
  std::string rest;
  for (int i = 1; i < 12; ++i) {
    gates += fmt::format(" g{}", i);
    rest += fmt::format("g{0} pand e{1} e{0}; e{0} lambda=0.2;", i, i - 1);
  }
  const double in_order = std::pow(fails_by(0.2), 12) / std::tgamma(13);
  const auto plan = tree_plan(gates + ";" + rest);
  CHECK(curve_of(plan)->unreliability(1) == close_to(in_order));
  CHECK_THAT(testing::describe(plan).detail_notes.at(0), Catch::Contains("of 14 states"));
  // Beside an event of its own, the chain shows the top 2,048 combinations.
  CHECK(curve_of(tree_plan(gates + " x; x prob=0.5;" + rest))->unreliability(1) ==
        close_to(in_order / 2));
}

TEST_CASE("under an order gate, importance is the derivative") {
  const auto plan =
      tree_plan("toplevel t; t pand a b; a lambda=1; b lambda=1;", {"run.mission=1 h"});
  // With U = 1 - e^-b - b (1 - e^-(a + b)) / (a + b), and dq/db = e^-b.
  const double slope = std::exp(-1.0) - fails_by(2) / 4 - std::exp(-2.0) / 2;
  CHECK(column_of(plan, "birnbaum").at("b") == close_to(slope * std::exp(1.0), 1e-6));
}

}  // namespace upsetmc::system::test
