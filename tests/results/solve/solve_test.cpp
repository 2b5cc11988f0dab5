#include "results/solve/solve.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <random>

namespace upsetmc::solve {
namespace {

using Catch::Contains;
using Catch::StartsWith;
using study::Dimension;

struct Exponential final : model::LifetimeCurve {
  explicit Exponential(double per_hour) : rate(per_hour) {}
  double unreliability(double hours) const override { return -std::expm1(-rate * hours); }
  double mttf() const override { return 1 / rate; }
  double rate;
};

struct Toy final : model::Case {
  model::Exact exact() const override {
    if (!solvable) return {nullptr, "the toy is opaque"};
    return {std::make_shared<Exponential>(rate)};
  }
  double rate = 0;
  bool solvable = true;
};

/// Fails at rate * parts * size/KiB * (period/7 h + 7 h/period) / 2, which is least at 7 hours. It
/// has no exact curve from 100 to 199 parts. In mode "round" the last factor is period/7 h, and
/// only whole minutes have a curve.
std::vector<model::Variant> read_toy(model::Input& input) {
  const auto keys = input.model().table({"rate", "parts", "size", "period", "mode", "idle"});
  auto toy = std::make_shared<Toy>();
  const std::uint64_t parts = keys.get("parts", "1").count(1, 1'000'000);
  toy->rate = keys.at("rate", "\"1 FIT\"").quantity(Dimension::rate) * static_cast<double>(parts);
  const std::size_t mode = keys.get("mode", "plain").choice({"plain", "slow", "opaque", "round"});
  toy->solvable = (mode == 0 || (mode == 1 && toy->rate <= 1e-3)) && parts / 100 != 1;
  toy->rate *= keys.get("size", "1 KiB").positive(Dimension::size) / 8192;
  if (const auto period = keys.find("period"); period && !period->is_word("none")) {
    const double share = period->positive(Dimension::duration) / 7;
    toy->rate *= mode == 3 ? share : (share + 1 / share) / 2;
    if (mode == 3) toy->solvable = std::abs(std::remainder(share * 7 * 60, 1)) < 1e-11 * share;
  }
  return {{"", toy}};
}

findings::Summary solved(const std::string& key, const std::string& target,
                         const std::string& study = "rate = '1e-6 /h'") {
  static const std::vector<model::ModelKind> model_kinds{{.name = "toy", .read = read_toy}};
  return solve({"", "s.toml", {}, {{"s.toml", "[toy]\n" + study}}}, model_kinds, key, target);
}

std::string word_of(const findings::Summary& summary, const char* field, std::size_t index = 0) {
  return std::get<std::string>(summary.cases.at(index).fields.get(field));
}

double value_of(const findings::Summary& summary, std::size_t index = 0) {
  return summary.cases.at(index).fields.number("value").value_or(-1);
}

std::string refusal(const std::string& key, const std::string& target,
                    const std::string& study = "rate = '1e-6 /h'") {
  try {
    solved(key, target, study);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST_CASE("the limit is found, and the value shown is on its safe side") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    const std::string hours =
        std::to_string(1 + random() % 999'999) + "e" + std::to_string(random() % 9);
    const double limit = 1 / std::stod(hours);
    const bool upper = trial % 2 == 0;
    const auto summary =
        solved("toy.rate", std::string("MTTF ") + (upper ? ">=" : "<=") + hours + " h");
    const double side = upper ? 1 : -1;
    const double shown =
        study::parse_quantity(word_of(summary, "value_text"), Dimension::rate, "", {});
    INFO(hours << " " << word_of(summary, "answer"));
    CHECK(word_of(summary, "limit") == (upper ? "at_most" : "at_least"));
    CHECK(value_of(summary) / limit == Approx(1).epsilon(1e-9));
    CHECK(side * (limit - shown) >= -1e-15 * limit);
    CHECK(side * (limit - shown) < 1e-3 * limit);
  }
  CHECK(word_of(solved("toy.rate", "mttf ≥ 1.5e5 h"), "answer") == "at most 6.666e-6 /h");
}

TEST_CASE("an unreliability is taken at the mission's end, or at the target's own time") {
  const double hours = -std::log1p(-1e-4) / 1e-6;
  CHECK(value_of(solved("run.mission", "unreliability <= 1e-4")) == Approx(hours).epsilon(1e-9));
  for (const char* target :
       {"unreliability<=0.01% at 1 h", "reliability >= 99.99% AT 60 min", "unreliability = 1e-4"}) {
    const auto summary = solved("toy.rate", target, "rate = 0\n[run]\nmission = '1 h'");
    CHECK(value_of(summary) / 1e-6 == Approx(hours).epsilon(1e-9));
  }
}

TEST_CASE("a whole-number key gets the last whole number that will do") {
  CHECK(value_of(solved("toy.parts", "mttf >= 13 h")) == 76923);
  CHECK(word_of(solved("Toy.Parts", "mttf <= 13 h"), "answer") == "at least 76924");
  // 1024e6 / 7777 is 131,670.3 bytes.
  CHECK(value_of(solved("toy.size", "mttf >= 7777 h")) == 131670 * 8);
}

TEST_CASE("the key may be missing, a word, or swept") {
  CHECK(word_of(solved("toy.rate", "mttf >= 1e4 h", ""), "answer") == "at most 0.0001 /h");
  CHECK(word_of(solved("toy.period", "mttf >= 1 h", "rate = '1e-6 /h'\nperiod = 'none'"),
                "status") == "several_limits");

  const auto summary = solved("toy.rate", "mttf >= 1e3 h",
                              "[sweep]\ntoy.rate = ['1 /h', '2 /h']\ntoy.parts = [2, 150, 4]");
  REQUIRE(summary.cases.size() == 3);
  CHECK(value_of(summary, 0) == Approx(5e-4));
  CHECK(word_of(summary, "status", 1) == "no_exact_curve");
  CHECK(value_of(summary, 2) == Approx(2.5e-4));
  CHECK(summary.notes.at(0) == "toy.rate is solved for, so it is not swept.");
}

TEST_CASE("a target that is always met, or out of reach, gets no value") {
  const auto always = solved("toy.parts", "mttf >= 1 min");
  CHECK(word_of(always, "status") == "always_met");
  CHECK_THAT(always.cases[0].notes.at(0),
             Contains("from 1 to 1000000, the MTTF comes no nearer than 1 h"));
  const auto never = solved("toy.period", "mttf >= 1.001e6 h");
  CHECK(word_of(never, "status") == "out_of_reach");
  CHECK_THAT(never.cases[0].notes.at(0), Contains("no nearer than 114.2 years"));
  CHECK(value_of(always) == -1);
  CHECK(value_of(never) == -1);
  CHECK_THAT(solved("run.seed", "mttf >= 1 h").cases[0].notes.at(0),
             Contains("whatever the value"));
}

TEST_CASE("a narrow peak between the grid's points gives both limits") {
  const auto summary = solved("toy.period", "mttf >= 999900 h");
  const double spread = std::exp(std::acosh(1e6 / 999900));
  CHECK(word_of(summary, "status") == "several_limits");
  CHECK(word_of(summary, "answer") == "from 6.902 h to 7.099 h");
  CHECK(value_of(summary) == -1);
  const auto& range = summary.cases[0].tables.at(0).rows.at(0);
  CHECK(std::get<double>(range[0]) == Approx(7 / spread).epsilon(1e-9));
  CHECK(std::get<double>(range[1]) == Approx(7 * spread).epsilon(1e-9));
}

TEST_CASE("a limit where there is no exact curve is said to be there") {
  const auto summary = solved("toy.parts", "mttf >= 6000 h");
  CHECK(word_of(summary, "answer") == "undecided, but met from 1 to 99");
  CHECK(value_of(summary) == -1);
  CHECK_THAT(summary.cases[0].notes.at(0), Contains("met from 1 to 99 and missed from 200 to"));

  // Only rates up to 1e-3 /h are solved here, so "always met" would be a guess.
  const std::string study = "rate = '1 FIT'\nmode = 'slow'";
  CHECK(word_of(solved("toy.rate", "mttf >= 1 h", study), "status") == "undecided");
  CHECK(word_of(solved("toy.rate", "mttf >= 1e6 h", study), "answer") == "at most 1000 FIT");
}

TEST_CASE("a model that is solved at round periods alone gets the last of those") {
  const std::string study = "rate = '1e-6 /h'\nmode = 'round'\nperiod = '1 h'";
  // The limits are 301.08 min and 4.2 min.
  const auto close = solved("toy.period", "mttf >= 1.395e6 h", study);
  CHECK(word_of(close, "answer") == "at most 301 min");
  CHECK_THAT(close.cases[0].notes.at(0), Contains("up to 0.33% further"));
  CHECK(word_of(solved("toy.period", "mttf >= 1e8 h", study), "answer") ==
        "undecided, but met from 60 s to 4 min");
}

TEST_CASE("a bad key or target is refused at its flag") {
  CHECK_THAT(refusal("toy.rat", "mttf >= 1 h"),
             StartsWith("--for toy.rat: unknown key") && Contains("toy.rate"));
  CHECK_THAT(refusal("rate", "mttf >= 1 h"), StartsWith("--for rate:") && Contains("toy.rate"));
  CHECK_THAT(refusal("toy.mode", "mttf >= 1 h"),
             StartsWith("--for toy.mode: the key is not a number"));
  CHECK_THAT(refusal("toy.idle", "mttf >= 1 h"), Contains("no case of this study reads"));
  CHECK_THAT(refusal("toy.parts", "mttf >= 1 h", "rate = '1 s'"), StartsWith("s.toml:2: toy.rate"));
  CHECK_THAT(refusal("toy.rate", "mttf >= 1 h", "mode = 'opaque'"),
             Contains("no exact curve: the toy is opaque"));
  for (const auto& [target, cause] : {std::pair{"mttf", "compares nothing"},
                                      {"mtbx >= 1 h", "use mttf, unreliability or fit"},
                                      {"mttf >= 15", "has no unit"},
                                      {"mttf >= 0 h", "zero"},
                                      {"unreliability <= 0", "between 0 and 1"},
                                      {"reliability >= 99", "between 0 and 1"},
                                      {"unreliability <= 1e-4", "needs a time"}}) {
    CHECK_THAT(refusal("toy.rate", target), StartsWith("--target: ") && Contains(cause));
  }
}

}  // namespace
}  // namespace upsetmc::solve
