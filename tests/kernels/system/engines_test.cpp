#include <cmath>

#include "base/error.hpp"
#include "kernels/system/outcome.hpp"
#include "kernels/system/rate_tree.hpp"
#include "models/system/systems.hpp"

namespace upsetmc::system::test {
namespace {

using kernels::system::StepKind;

const std::string st1 =
    study_of("u4 and ((u0 and u1) or (u2 and u3))",
             many(4, "", "rate = '1e-6 /h'").second + "u4 = { rate = '1e-7 /h' }");
const std::string repaired_triple =
    study_of("atleast(2, u0, u1, u2)",
             many(3, "", "rate = '0.1 /h', repair_time = '1 h', coverage = 0.98").second);

std::string engine_choice() { return GENERATE("run.engine=table", "run.engine=direct"); }

}  // namespace

// Each KS check here has a false-alarm rate of 1e-5.
TEST_CASE("every instruction set follows the curve, and the fused ones agree to the bit") {
  const std::string engine = engine_choice();
  for (const std::string& study : {st1, repaired_triple}) {
    const auto plan = system_plan(study, {engine, "run.trials=100003"});
    const auto wrong = curve_of(system_plan(study, {"system.components.u0.coverage=0.8"}));
    std::optional<kernels::Tally> fused;
    for (const std::string& isa : kernels::available_isas()) {
      const testing::UsingIsa in_use(isa);
      const kernels::Tally tally = testing::simulate(plan);
      CHECK(tally.trials == 100003);
      CHECK(testing::ks_p_value(tally, *curve_of(plan)) > 1e-5);
      CHECK(testing::ks_p_value(tally, *wrong) < 1e-5);
      if (!kernels::fused_arithmetic()) continue;
      if (fused) CHECK(tally == *fused);
      fused = tally;
    }
  }
}

TEST_CASE("a horizon censors, and the shares count only the failures before it") {
  const auto plan = system_plan(st1, {engine_choice(), "run.trials=2e5", "run.horizon=3e5 h"});
  const kernels::Tally tally = testing::simulate(plan);
  const auto curve = curve_of(plan);
  CHECK(testing::ks_p_value(tally, *curve) > 1e-5);
  CHECK(tally.immortal == 0);
  // u4 ends a trial at its own rate for as long as the system lives. The margin is five sigma.
  const auto mean = [](double rate) { return -std::expm1(-rate * 3e5) / rate; };
  const double expected = 2e5 * 1e-7 * (2 * mean(2.1e-6) - mean(4.1e-6));
  const auto failures = column_of(plan, "failures", &tally);
  CHECK(failures.at("u4") == Approx(expected).margin(5 * std::sqrt(expected)));
  double sum = 0;
  for (const auto& [name, share] : column_of(plan, "share.estimate", &tally)) sum += share;
  CHECK(sum == close_to(1));
}

TEST_CASE("traces tell the trials as they were tallied, and change nothing") {
  const Changes common{engine_choice(), "run.trials=3000", "run.horizon=40 h"};
  const auto with_traces = [&](const std::string& count) {
    Changes changes = common;
    changes.push_back("run.traces=" + count);
    return testing::simulate(system_plan(repaired_triple, changes));
  };
  kernels::Tally all = with_traces("3000");
  kernels::Histogram ends;
  std::uint64_t survivors = 0;
  std::uint64_t undetected = 0;
  std::vector<bool> down(3);
  for (const kernels::TraceEvent& event : all.events) {
    const auto kind = static_cast<StepKind>(event.kind);
    if (event.element < 3 && (kind == StepKind::fails || kind == StepKind::repaired)) {
      REQUIRE(down[event.element] == (kind == StepKind::repaired));
      down[event.element].flip();
    }
    undetected += kind == StepKind::fails_undetected ? 1 : 0;
    survivors += kind == StepKind::system_survives ? 1 : 0;
    if (kind == StepKind::system_fails) ends.add(kernels::Histogram::bin_of(event.hours), 1);
    if (kind >= StepKind::system_fails) down.assign(3, false);
  }
  CHECK(ends == all.histogram);
  CHECK(survivors == all.censored);
  CHECK(undetected == all.count(2) + all.count(4) + all.count(6));

  const kernels::Tally few = with_traces("7");
  CHECK(few.events.back().trial == 6);
  CHECK(std::equal(few.events.begin(), few.events.end(), all.events.begin()));
  all.events.clear();
  CHECK(all == with_traces("0"));
}

TEST_CASE("a long trace keeps its end") {
  const std::string study =
      study_of("u0 or u1", many(2, "", "rate = '1 /h', repair_time = '1e-9 h'").second);
  const auto tally = testing::simulate(
      system_plan(study, {engine_choice(), "run.trials=1", "run.traces=1", "run.horizon=1000 h"}));
  REQUIRE(tally.events.size() == 1002);
  CHECK(tally.events.front().kind == static_cast<std::uint64_t>(StepKind::omitted));
  CHECK(tally.events[1000].hours > 990);
}

TEST_CASE("a trial past the event budget asks for a horizon") {
  const std::string study =
      study_of("u0 or u1", many(2, "", "rate = '1e-6 /h', repair_time = '1 h'").second);
  Changes changes{engine_choice(), "run.trials=100", "system.max_events=1000"};
  CHECK_THROWS_MATCHES(testing::simulate(system_plan(study, changes)), RunError,
                       Catch::Predicate<RunError>([](const RunError& error) {
                         return std::string(error.what()).find("set a horizon") !=
                                std::string::npos;
                       }));
  changes.emplace_back("run.horizon=10 years");
  CHECK(testing::simulate(system_plan(study, changes)).trials == 100);
}

TEST_CASE("repair that goes on in a safe system does not hang") {
  const auto plan =
      tree_plan("toplevel t; t and r p; r lambda=5 repair=5; p pand a b; a lambda=1; b lambda=3;",
                {engine_choice(), "run.trials=20000"});
  const kernels::Tally tally = testing::simulate(plan);
  CHECK(curve_of(plan)->eventual_failure() == close_to(0.25));
  CHECK(static_cast<double>(tally.immortal) == Approx(15000).margin(5 * 61.3));
}

TEST_CASE("nor does repair under a priority gate that a lasting failure has spoilt") {
  const auto plan =
      tree_plan("toplevel t; t pand a b; a lambda=1 repair=1; b lambda=1;", {"run.trials=20000"});
  // When b fails, a is down with the probability 1/3. The margin is five sigma.
  CHECK(curve_of(plan)->eventual_failure() == close_to(1.0 / 3));
  CHECK(static_cast<double>(testing::simulate(plan).failures()) ==
        Approx(20000.0 / 3).margin(5 * 66.7));
}

TEST_CASE("a system is not taken for safe while a cold spare that can doom it still waits") {
  const auto plan = tree_plan(
      "toplevel t; t and z busy; z prob=0; busy lambda=500 repair=500;"
      "g wsp r c; r lambda=1 repair=1; c lambda=1 dorm=0; f fdep c z;",
      {"system.repaired_spare=waits",
       GENERATE("run.engine=table", "run.engine=direct", "system.repaired_spare=returns"),
       "run.trials=200"});
  CHECK(testing::simulate(plan).failures() == 200);
}

TEST_CASE("a forbidden failure stays forbidden while repair goes on beside it") {
  const auto plan = tree_plan(
      "toplevel t; t wsp a r; a lambda=0.01; r lambda=9 repair=9; s seq z a; z prob=0;"
      "u wsp b q; b lambda=1; q lambda=9 repair=9; m seq z b; f fdep b a;",
      {"run.trials=200", "system.max_events=1e6"});
  CHECK(testing::simulate(plan).immortal == 200);
}

TEST_CASE("a thousand components on the direct engine") {
  const auto [names, units] = many(1000, ", ", "rate = '1e-3 /h', repair_time = '1 h'");
  const auto voting = [&, members = names, parts = units](const char* needed) {
    return system_plan(study_of(std::string("atleast(") + needed + ", " + members + ")", parts),
                       {"run.trials=10000"});
  };
  const kernels::Tally tally = testing::simulate(voting("997"));
  CHECK(testing::ks_p_value(tally, *curve_of(voting("997"))) > 1e-5);
  CHECK(testing::ks_p_value(tally, *curve_of(voting("996"))) < 1e-5);
}

TEST_CASE("the sum tree never chooses a stopped clock, and keeps a slow one after a fast one") {
  std::vector<double> rates(100);
  rates[3] = 1e20;
  rates[70] = 1e-20;
  kernels::system::RateTree clocks(rates);
  CHECK(clocks.choose(1 - 0x1p-53) == 3);
  clocks.set(3, 0);
  CHECK(clocks.total() == 1e-20);
  CHECK(clocks.choose(0x1p-53) == 70);
  CHECK(clocks.choose(1) == 70);
  clocks.reset();
  CHECK(clocks.total() == 1e20);
}

}  // namespace upsetmc::system::test
