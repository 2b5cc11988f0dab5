// The simulator and the exact solution implement the semantics apart. Here they meet on seeded
// random models that mix every feature.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "kernels/core/random.hpp"
#include "results/stats/intervals.hpp"
#include "systems.hpp"

namespace upsetmc::system::test {
namespace {

class Inventor {
 public:
  explicit Inventor(std::uint64_t seed) : draws_({.seed = seed}) {}

  std::string galileo() {
    const bool repair = chance(0.2);
    std::string text;
    for (std::uint64_t i = 0, count = 3 + draws_.below(5); i < count; ++i) {
      text += fmt::format("{} {} dorm={} repair={};\n", add("e"),
                          chance(0.1) ? pick({"prob=0.3", "prob=1", "prob=0"})
                                      : "lambda=" + pick({"1", "1", "0.4", "3"}),
                          pick({"0", "0", "0.3", "2"}), repair && chance(0.3) ? 2 : 0);
    }
    for (std::uint64_t i = 0, count = 2 + draws_.below(5); i < count; ++i) {
      const std::string children = some(2 + draws_.below(2), " ");
      text += fmt::format("{} {} {};\n", add("g"),
                          pick({"and", "and", "or", "vot2", "wsp", "wsp", "wsp", "pand", "por"}),
                          children);
    }
    text += "toplevel " + names_[names_.size() - 1 - (chance(0.1) ? 1 : 0)] + ";\n";
    for (int i = 0; chance(0.5); ++i) {
      text += fmt::format("x{} {} {};\n", i, pick({"fdep", "fdep", "pdep=0.4", "seq", "mutex"}),
                          some(2 + draws_.below(2), " "));
    }
    return text;
  }

  std::string system() {
    const bool repair = chance(0.5);
    std::string text = "[system.components]\n";
    for (std::uint64_t i = 0, count = 3 + draws_.below(5); i < count; ++i) {
      text += fmt::format("{} = {{ rate = \"{} /h\", dormancy = {}, coverage = {}{} }}\n", add("e"),
                          pick({"1", "1", "1", "3"}), pick({"0", "0", "0.3"}),
                          pick({"1", "1", "1", "0.9"}),
                          repair && chance(0.6) ? ", repair_time = \"0.5 h\"" : "");
    }
    text += "[system.common_causes]\n";
    for (int i = 0; i < 3 && chance(0.4); ++i) {
      text += fmt::format("c{} = {{ beta = 0.3, members = ['{}'] }}\n", i,
                          some(2 + draws_.below(2), "', '"));
    }
    text += "[system.subsystems]\n";
    for (std::uint64_t i = 0, count = 2 + draws_.below(4); i < count; ++i) {
      const std::string kind = pick({"atleast(1, ", "atleast(2, ", "spare("});
      const std::string children = some(2 + draws_.below(2), ", ");
      text += fmt::format("{} = \"{}{})\"\n", add("g"), kind, children);
    }
    return "[system]\nworks = \"" + names_.back() + "\"\n" + text;
  }

 private:
  bool chance(double probability) { return draws_.uniform() < probability; }
  std::string pick(std::initializer_list<const char*> choices) {
    return choices.begin()[draws_.below(choices.size())];
  }
  std::string add(const std::string& prefix) {
    return names_.emplace_back(prefix + std::to_string(names_.size()));
  }
  /// Different names, the later ones more often, so that the trees grow deep.
  std::string some(std::uint64_t count, const std::string& joint) {
    std::vector<std::string> left = names_;
    std::string text;
    for (; count > 0; --count) {
      const auto index = chance(0.3) ? left.size() - 1 : draws_.below(left.size());
      text += (text.empty() ? "" : joint) + left[index];
      left.erase(left.begin() + static_cast<std::ptrdiff_t>(index));
    }
    return text;
  }

  kernels::Draws draws_;
  std::vector<std::string> names_;
};

/// UPSETMC_RANDOM_TREES asks for a longer search.
std::uint64_t random_tree_count() {
  const char* const asked = std::getenv("UPSETMC_RANDOM_TREES");
  return asked != nullptr ? std::stoull(asked) : 1000;
}

}  // namespace

// Up to 1,000 KS checks at 1e-7 each: a false alarm in one run of 10,000.
TEST_CASE("simulation and exact solution agree on random models") {
  std::size_t checked = 0;
  std::size_t tabulated = 0;
  for (std::uint64_t seed = 0; seed < random_tree_count(); ++seed) {
    const bool galileo = seed % 3 != 0;
    const std::string text = galileo ? Inventor(seed).galileo() : Inventor(seed).system();
    const Changes changes{"run.trials=8000", "run.seed=" + std::to_string(seed),
                          seed % 4 == 0 ? "run.engine=direct" : "run.engine=auto"};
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
    }
  }
  CHECK(checked > 600);
  CHECK(tabulated > 200);
  CHECK(checked - tabulated > 200);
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
