// Tests, diagnostics, ageing and availability, against values worked out apart from the program.
// Each KS check and each interval here has a false-alarm rate of 1e-6.
#include <fmt/format.h>

#include <cmath>

#include "systems.hpp"

namespace upsetmc::system::test {
namespace {

Changes available_for(const std::string& mission, Changes more = {}) {
  more.insert(more.begin(), {"system.availability=true", "run.mission=" + mission,
                             "run.confidence=0.999999", "run.trials=4e4"});
  return more;
}

findings::Known simulated(const model::Plan& plan, const std::string& field) {
  const kernels::Tally tally = testing::simulate(plan);
  return findings::known(fields_of(plan, &tally), field);
}

/// The mean of exp(-x t) for t from 0 to 1.
double mean_decay(double x) { return -std::expm1(-x) / x; }

/// `needed` of `count` channels, with the rates and times of IEC 61508-6's tables.
std::string voted_channels(int needed, int count, double rate, double coverage, double beta) {
  const auto [names, units] = many(
      count, ", ",
      fmt::format("rate = '{} /h', diagnostic_coverage = {}, repair_time = '8 h'", rate, coverage));
  std::string study = study_of(fmt::format("atleast({}, {})", needed, names), units);
  if (needed == count) return study;
  return study +
         fmt::format(
             "[system.common_causes]\nc = {{ members = ['{}'], beta = {}, beta_detected = {} }}",
             many(count, "', '", "").first, beta, beta / 2);
}

/// The simplified formulas of IEC 61508-6, annex B, for a test every 8,760 hours.
double standard_pfd(int needed, int count, double rate, double coverage, double beta) {
  const double hidden = rate * (1 - coverage);
  const double detected = rate * coverage;
  const auto down_hours = [&](int share) {
    return (1 - coverage) * (8760.0 / share + 8) + coverage * 8;
  };
  if (needed == count) return count * rate * down_hours(2);
  const double alone = (1 - beta / 2) * detected + (1 - beta) * hidden;
  const double common = beta / 2 * detected * 8 + beta * hidden * (8760.0 / 2 + 8);
  const double pair = alone * alone * down_hours(2) * down_hours(3);
  if (count == 2) return 2 * pair + common;
  return (needed == 2 ? 6 * pair : 6 * pair * alone * down_hours(4)) + common;
}

}  // namespace

TEST_CASE("one tested component") {
  const auto plan = system_plan(study_of("a", "a = { rate = '0.1 /h', test_interval = '2 h' }"),
                                available_for("10 h"));
  const double down = 1 - mean_decay(0.2);
  CHECK(exact_of(plan, "unavailability") == close_to(down));
  CHECK(exact_of(plan, "long_run_unavailability") == close_to(down));
  CHECK(exact_of(plan, "unavailability_at_mission") == close_to(-std::expm1(-0.2)));
  CHECK(exact_of(plan, "failure_frequency_per_hour") == close_to(0.1 * (1 - down)));
  CHECK(covers(simulated(plan, "unavailability"), down));
  CHECK(!covers(simulated(plan, "unavailability"), 0.1));  // The first-order value.
  CHECK(covers(simulated(plan, "failure_frequency_per_hour"), 0.1 * (1 - down)));
  CHECK(!covers(simulated(plan, "failure_frequency_per_hour"), 0.1));
  CHECK(fields_of(plan).number("sil.low_demand") == 1);
  CHECK(fields_of(plan).number("sil.high_demand") == 0);
  CHECK(plan.cases()[0].settings.horizon_hours == 10);
}

TEST_CASE("a repaired component, from new") {
  const auto plan = system_plan(study_of("a", "a = { rate = '1e-3 /h', repair_time = '10 h' }"),
                                available_for("30 h"));
  CHECK(exact_of(plan, "long_run_unavailability") == close_to(1.0 / 101));
  CHECK(exact_of(plan, "unavailability") == close_to((1 - mean_decay(3.03)) / 101));
}

TEST_CASE("staggered tests, a billion tests, and tests that never fall into step") {
  const std::string pair =
      study_of("u0 or u1", many(2, "", "rate = '1e-9 /h', test_interval = '1 h'").second);
  const auto with = [&](const std::string& mission, const Changes& more, const char* field) {
    return exact_of(system_plan(pair, available_for(mission, more)), field);
  };
  CHECK(with("1e9 h", {}, "unavailability") == close_to(1e-18 / 3, 1e-5));
  CHECK(with("5 h", {"system.components.u1.stagger=0.5"}, "long_run_unavailability") ==
        close_to(1e-18 * 5 / 24, 1e-8));
  // The second is tested once, at the time t: the integral of x^2, and then of x (x - t).
  const double t = std::sqrt(0.5);
  const Changes odd{fmt::format("system.components.u1.test_interval={} h", t)};
  CHECK(with("1 h", odd, "unavailability") ==
        close_to(1e-18 * (1.0 / 3 - t * (1 - t * t) / 2), 1e-8));
  CHECK(with("1 h", odd, "long_run_unavailability") == -1);
}

TEST_CASE("many tests beside a part that wears out") {
  const auto plan = system_plan(
      study_of("a or b",
               "a = { rate = '1e-9 /h', test_interval = '1 h' }\nb = { rate = '1e-6 /h' }"),
      available_for("3e6 h"));
  CHECK(exact_of(plan, "unavailability") == close_to(0.5e-9 * (1 - mean_decay(3)), 1e-6));
}

TEST_CASE("the architectures of IEC 61508-6") {
  for (const auto& [needed, count] : {std::pair{1, 1}, {1, 2}, {2, 2}, {2, 3}, {1, 3}}) {
    const auto ratio = [needed = needed, count = count](double rate, double coverage, double beta) {
      const auto plan = system_plan(voted_channels(needed, count, rate, coverage, beta),
                                    available_for("10 years", {"system.test_interval=1 year"}));
      return standard_pfd(needed, count, rate, coverage, beta) / exact_of(plan, "unavailability");
    };
    INFO(needed << "oo" << count);
    CHECK(ratio(2.5e-7, 0.9, 0.02) == Approx(1).epsilon(0.01));
    CHECK(ratio(2.5e-7, 0, 0.1) == Approx(1).epsilon(0.005));
    // The formulas are first order in the hidden rate times the interval, which is 0.22 here.
    CHECK(ratio(2.5e-5, 0, 0.02) > 1.05);
    CHECK(ratio(2.5e-5, 0, 0.02) < 1.35);
  }
}

TEST_CASE("diagnostic coverage is not coverage") {
  const auto plan = system_plan(
      voted_channels(1, 2, 2.5e-7, 0.9, 0.02),
      available_for("1 year",
                    {"system.test_interval=1 year", "system.common_causes.c.beta_detected=0"}));
  // The common cause, then a hidden failure followed by any failure of the other channel.
  const double expected = 5e-10 + 2.45e-8 * 8760 * (2.45e-8 + 2.25e-7);
  CHECK(exact_of(plan, "failure_frequency_per_hour") == close_to(expected, 0.005));
  CHECK(curve_of(plan)->unreliability(8760) / 8760 == close_to(expected, 0.005));
}

TEST_CASE("a scrubber on a schedule is twice as good as repair with the same mean") {
  const auto triple = [](const std::string& keys) {
    return system_plan(study_of("atleast(2, u0, u1, u2)", many(3, "", keys).second),
                       {"run.trials=2e4"});
  };
  const auto scrubbed = triple("rate = '1e-4 /h', test_interval = '1 s'");
  const double period = 1.0 / 3600;
  CHECK(curve_of(scrubbed)->mttf() == close_to(1 / (3e-8 * period), 1e-6));
  CHECK(curve_of(triple("rate = '1e-4 /h', repair_time = '1 s'"))->mttf() ==
        close_to(1 / (6e-8 * period), 1e-6));

  const auto slow = triple("rate = '0.1 /h', test_interval = '1 h'");
  const double survives = 3 * std::exp(-0.2) - 2 * std::exp(-0.3);
  CHECK(curve_of(slow)->reliability(7) == close_to(std::pow(survives, 7)));
  CHECK(curve_of(slow)->mttf() ==
        close_to((3 * mean_decay(0.2) - 2 * mean_decay(0.3)) / (1 - survives), 1e-6));
  const kernels::Tally tally = testing::simulate(slow);
  CHECK(testing::ks_p_value(tally, *curve_of(slow)) > 1e-6);
  CHECK(testing::ks_p_value(tally, *curve_of(triple("rate = '0.1 /h', repair_time = '1 h'"))) <
        1e-6);
}

TEST_CASE("lifetimes that are not exponential") {
  const auto [law, mean, unreliability] = GENERATE(table<std::string, double, double>({
      {"weibull = { shape = 2, scale = '3 h' }", 1.5 * std::sqrt(M_PI), 1 - std::exp(-4.0 / 9)},
      {"weibull = { shape = 0.5, scale = '2 h' }", 4, 1 - std::exp(-1.0)},
      {"erlang = { phases = 3, mean = '6 h' }", 6, 1 - 2.5 * std::exp(-1.0)},
      {"lognormal = { median = '2 h', sigma = 0.5 }", 2 * std::exp(0.125), 0.5},
      {"lognormal = { median = '0.5 h', error_factor = 4 }", 0.5 * std::exp(0.35516112478), 0.95},
  }));
  const std::string generator = GENERATE("run.generator=xoshiro", "run.generator=boost");
  const auto plan =
      system_plan(study_of("a", "a = { " + law + " }"), {"run.trials=2e4", generator});
  CHECK(curve_of(plan)->mttf() == close_to(mean, 1e-5));
  CHECK(curve_of(plan)->unreliability(2) == close_to(unreliability));
  const kernels::Tally tally = testing::simulate(plan);
  CHECK(testing::ks_p_value(tally, *curve_of(plan)) > 1e-6);
  CHECK(testing::ks_p_value(tally, *curve_of(system_plan(study_of(
                                       "a", fmt::format("a = {{ rate = '{} /h' }}", 1 / mean))))) <
        1e-6);
}

TEST_CASE("an ageing spare keeps the age that it gains while it waits") {
  // With a shape of 1 the law is exponential, and has a chain to compare with.
  const auto standby = [](const std::string& law, const std::string& dormancy) {
    return system_plan(
        study_of("spare(u0, u1)",
                 many(2, "", law + ", repair_time = '1 h', dormancy = " + dormancy).second),
        {"run.trials=2e4"});
  };
  const auto aged = standby("weibull = { shape = 1, scale = '2 h' }", "0.4");
  CHECK_THAT(aged.cases()[0].model->exact().next_step, Catch::Contains("Erlang"));
  const kernels::Tally tally = testing::simulate(aged);
  CHECK(testing::ks_p_value(tally, *curve_of(standby("rate = '0.5 /h'", "0.4"))) > 1e-6);
  CHECK(testing::ks_p_value(tally, *curve_of(standby("rate = '0.5 /h'", "0"))) < 1e-6);

  // Two lives of almost exactly 10 hours, a quarter of the second being spent in waiting.
  const auto worn = system_plan(
      study_of(
          "spare(u0, u1)",
          many(2, "", "lognormal = { median = '10 h', sigma = 0.01 }, dormancy = 0.25").second),
      {"run.trials=1000", "run.mission=17 h", "run.horizon=18.2 h"});
  CHECK(testing::simulate(worn).mission_failures < 5);
  CHECK(testing::simulate(worn).censored < 5);
}

TEST_CASE("a fixed repair time") {
  // Each outage of one hour begins at the rate 1, so nothing can be up again within the first hour.
  const auto unit = [](const std::string& key) {
    return system_plan(study_of("a", "a = { rate = '1 /h', " + key + " = '1 h' }"),
                       available_for("2 h"));
  };
  const double down_at_two = 1 - std::exp(-2.0) - std::exp(-1.0);
  CHECK(covers(simulated(unit("fixed_repair_time"), "unavailability_at_mission"), down_at_two));
  CHECK(covers(simulated(unit("fixed_repair_time"), "unavailability"),
               (1 + std::exp(-2.0) - (1 - 2 * std::exp(-1.0))) / 2));
  CHECK(!covers(simulated(unit("repair_time"), "unavailability"),
                (std::exp(-2.0) + 2 * std::exp(-1.0)) / 2));
}

TEST_CASE("repair under dynamic gates, against small chains solved apart") {
  const auto long_run = [](const std::string& tree, const Changes& more = {}) {
    return exact_of(tree_plan("toplevel t;" + tree, available_for("1 h", more)),
                    "long_run_unavailability");
  };
  const std::string pair = "a lambda=1 repair=1; b lambda=1 repair=1;";
  // Both are down a quarter of the time, and either came first as often as the other.
  CHECK(long_run(pair + "t pand a b;") == close_to(1.0 / 8));
  CHECK(long_run(pair + "t pand<= a b;") == close_to(1.0 / 8));
  CHECK(long_run(pair + "t por a b;") == close_to(1.0 / 4));
  CHECK(long_run(pair + "t or a; f fdep b a;") == close_to(3.0 / 4));
  CHECK(long_run(pair + "t or a; f pdep=0.5 b a;") == close_to(5.0 / 8));
  CHECK(long_run(pair + "t pand-incl a g; g or a;") == close_to(1.0 / 2));
  CHECK(long_run(pair + "t pand-excl a g; g or a;") == 0);
  // A spare that never fails stays in use for good, unless the first child takes over again.
  const std::string shared =
      "t wsp b s; x wsp a s; a lambda=1 repair=3; b lambda=1 repair=1; s lambda=0;";
  CHECK(long_run(shared, {"system.repaired_spare=waits"}) == close_to(1.0 / 4));
  CHECK(long_run(shared) == close_to(1.0 / 8 / 4));  // Both are down, and `a` came first.
  CHECK(long_run("t lambda=10 res=0.9 repair=1;") == close_to(0.5));
}

TEST_CASE("an inspection undoes the wear that it notices") {
  const auto mttf = [](const std::string& tree) {
    return curve_of(tree_plan("toplevel t;" + tree))->mttf();
  };
  // From the worn state the inspection comes first three times in four.
  CHECK(mttf("t lambda=1 phases=2 interval=1; i 1insp3 t;") == close_to(5));
  CHECK(mttf("t lambda=1 phases=2 interval=2; i 1insp3 t;") == close_to(2));
  // Whatever it finds in one event, it restores them all.
  CHECK(mttf("t lambda=1 phases=2; x lambda=1e12; i 1insp3 t x;") == close_to(5, 1e-9));
}

}  // namespace upsetmc::system::test
