// The simulator and the exact solution implement the semantics apart. Here they meet on seeded
// random models that mix every feature.
#include <algorithm>
#include <cmath>

#include "inventor.hpp"
#include "results/stats/intervals.hpp"
#include "systems.hpp"

namespace upsetmc::system::test {

// Up to 1,000 KS checks at 1e-7 each: a false alarm in one run of 10,000.
TEST_CASE("simulation and exact solution agree on random models") {
  std::size_t checked = 0;
  std::size_t tabulated = 0;
  std::size_t endless = 0;
  for (std::uint64_t seed = 0; seed < random_tree_count(1000); ++seed) {
    const bool galileo = seed % 3 != 0;
    const std::string text = galileo ? Inventor(seed).galileo() : Inventor(seed).system();
    const Changes changes{"run.trials=8000", "run.seed=" + std::to_string(seed),
                          seed % 4 == 0 ? "run.engine=direct" : "run.engine=auto",
                          "system.max_events=2e4"};
    INFO(seed << "\n" << text);
    try {
      const model::Plan plan = galileo ? tree_plan(text, changes) : system_plan(text, changes);
      const auto curve = curve_of(plan);
      const kernels::Tally tally = testing::simulate(plan);
      CHECK(testing::ks_p_value(tally, *curve) > 1e-7);
      CHECK(tally.censored == tally.immortal);
      if (tally.immortal > 0) CHECK(std::isinf(curve->mttf()));
      const stats::Estimate mean = stats::mean_lifetime(tally, 0.95);
      if (std::isfinite(curve->mttf())) {
        CHECK(*mean.value == Approx(curve->mttf()).margin(8 * mean.std_error.value_or(0)));
      }
      std::uint64_t blamed = 0;
      for (const std::uint64_t count : tally.counters) blamed += count;
      CHECK(blamed == tally.failures());
      ++checked;
      tabulated += plan.cases()[0].model->simulation()->engine == "table" ? 1 : 0;
    } catch (const InputError& refusal) {
      CHECK_THAT(refusal.what(), Catch::Contains("both start on") || Catch::Contains("repair of"));
    } catch (const RunError&) {
      ++endless;  // Repair goes on in a system that is safe, for a reason too subtle to spot.
    }
  }
  CHECK(endless < checked / 50);
  CHECK(checked > 600);
  CHECK(tabulated > 200);
  CHECK(checked - tabulated > 200);
}

// Up to 350 KS checks at 1e-7 and 1,050 intervals at 1e-8: a false alarm in one run of 20,000.
TEST_CASE("simulation and exact solution agree on random maintained models") {
  std::size_t checked = 0;
  for (std::uint64_t seed = 0; seed < random_tree_count(350); ++seed) {
    Inventor inventor(seed);
    const std::string text = seed % 5 == 0   ? inventor.maintained_system()
                             : seed % 5 == 1 ? inventor.open_psa()
                                             : inventor.maintained_galileo();
    Changes changes{
        "run.trials=4000",
        "run.seed=" + std::to_string(seed),
        "run.mission=3h",
        "run.horizon=5h",
        "run.confidence=0.99999999",
        "system.availability=true",
        "system.max_states=300",
        "system.max_cut_sets=0",
        seed % 3 == 0 ? "system.repaired_spare=waits" : "system.repaired_spare=returns"};
    if (seed % 5 == 1) changes.push_back("system.top=" + inventor.last_name());
    INFO(seed << "\n" << text);
    try {
      const model::Plan plan =
          seed % 5 == 0 ? system_plan(text, changes) : tree_plan(text, changes);
      const kernels::Tally tally = testing::simulate(plan);
      const auto curve = plan.cases()[0].model->exact().curve;
      if (curve) CHECK(testing::ks_p_value(tally, *curve) > 1e-7);
      const findings::Record fields = fields_of(plan, &tally);
      for (const char* field :
           {"unavailability", "failure_frequency_per_hour", "unavailability_at_mission"}) {
        INFO(field);
        const findings::Known value = findings::known(fields, field);
        if (value.exact) CHECK(covers(value, *value.exact));
      }
      checked += curve && fields.number("unavailability.exact") ? 1 : 0;
    } catch (const InputError& refusal) {
      CHECK_THAT(refusal.what(), Catch::Contains("both start on") || Catch::Contains("repair of") ||
                                     Catch::Contains("no constant rate"));
    }
  }
  CHECK(checked > 170);
}

TEST_CASE("the same check rejects a tree with one gate changed") {
  const std::string events = "a lambda=1; b lambda=1 dorm=0.3; c lambda=1; toplevel t;";
  const auto tally = testing::simulate(tree_plan(events + "t wsp a b c;", {"run.trials=8000"}));
  CHECK(testing::ks_p_value(tally, *curve_of(tree_plan(events + "t wsp a b c;"))) > 1e-7);
  CHECK(testing::ks_p_value(tally, *curve_of(tree_plan(events + "t and a b c;"))) < 1e-7);
}

TEST_CASE("importance is what solving the changed tree again gives") {
  std::size_t checked = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const std::string text = Inventor(seed).galileo();
    const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
    if (has("pand") || has("por") || has("seq") || has("mutex")) continue;
    INFO(text);
    if (testing::refusal("[system]\nfile = 't.dft'", {model_kind()}, {}, {{"t.dft", text}}) !=
        "accepted") {
      continue;
    }
    for (const auto& [name, value] : column_of(tree_plan(text, {"run.mission=0.7h"}), "birnbaum")) {
      const auto with = [&, event = name](const char* definition) {
        std::string changed = "\n" + text;
        const std::size_t start = changed.find("\n" + event + " ") + event.size() + 2;
        changed.replace(start, changed.find(';', start) - start, definition);
        return curve_of(tree_plan(changed))->unreliability(0.7);
      };
      CHECK(value == Approx(with("prob=1") - with("prob=0")).margin(1e-12).epsilon(0));
      ++checked;
    }
  }
  CHECK(checked > 200);
}

}  // namespace upsetmc::system::test
