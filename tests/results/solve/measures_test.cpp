#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>
#include <random>

#include "results/solve/solve.hpp"

namespace upsetmc::solve {
namespace {

/// How many phases of a period of 1 h a step meets; 0 if that is more than 200.
int phases_met(double step) {
  for (int p = 1; p <= 200; ++p) {
    const double q = p / std::min(step, 1 / step);
    if (std::abs(q - std::round(q)) < 1e-9) return p;
  }
  return 0;
}

/// Grows with the step, and is higher by up to a half where the step is locked to the hour.
double locked_loss(double step) {
  const int phases = phases_met(step);
  return step * (1 + (phases == 0 ? 0 : 0.5 / phases));
}

struct Stepper final : model::Case {
  void describe(const model::CaseOutcome& /*outcome*/, findings::Findings& out) const override {
    out.fields.set("loss_fit.exact", mode == "steady" ? step : locked_loss(step));
  }
  std::optional<model::Irregularity> irregularity(const std::string& /*key*/) const override {
    if (mode == "silent") return std::nullopt;
    return {{"It locks.", mode == "vague" ? std::vector<double>() : std::vector<double>{1}}};
  }
  double step = 0;
  std::string mode;
};

findings::CaseSummary stepped(const std::string& mode, const std::string& target) {
  static const std::vector<model::ModelKind> model_kinds{
      {.name = "stepper",
       .lifetimes = false,
       .read =
           [](model::Input& input) {
             const auto keys = input.model().table({"step", "mode"});
             auto stepper = std::make_shared<Stepper>();
             stepper->step = keys.at("step", "1 h").positive(study::Dimension::duration);
             stepper->mode = keys.at("mode", "steady").text();
             return std::vector<model::Variant>{{"", stepper}};
           },
       .measures = {{.names = {"loss", "leak"},
                     .field = "loss_fit",
                     .label = "loss",
                     .unit = "FIT",
                     .dimension = study::Dimension::rate,
                     .per_program_unit = 1e9}}}};
  const std::string study = "[stepper]\nstep = '1 h'\nmode = '" + mode + "'";
  return solve({"", "s.toml", {}, {{"s.toml", study}}}, model_kinds, "stepper.step", target)
      .cases.at(0);
}

TEST_CASE("a model's own measure is solved for, under any name and unit") {
  for (const char* target : {"loss <= 0.37", "LEAK <= 0.37 fit", "loss_fit = 3.7e-10 /h"}) {
    const findings::CaseSummary found = stepped("steady", target);
    CHECK(found.fields.number("value").value_or(0) == Approx(0.37).epsilon(1e-9));
    CHECK(found.cautions.empty());
  }
}

TEST_CASE("no value on the safe side breaks a limit, however the measure jumps") {
  const auto is_broken = [](double limit, double bound) {
    for (int p = 1; p <= 60; ++p) {
      for (int q = 1; q <= 600; ++q) {
        const double step = static_cast<double>(p) / q;
        if (step <= limit && step > bound / 1.5 && locked_loss(step) > bound) return true;
      }
    }
    return false;
  };
  std::mt19937_64 random(1);
  int broken_if_not_told = 0;
  for (int round = 0; round < 12; ++round) {
    const std::string text = std::to_string(0.05 * std::pow(1.005, random() % 1000));
    const double bound = std::stod(text);
    const findings::CaseSummary found = stepped("locked", "loss <= " + text);
    const double limit = found.fields.number("value").value_or(0);
    INFO(text << " " << limit);
    CHECK(limit > bound / 1.6);
    CHECK_FALSE(is_broken(limit, bound));
    CHECK(found.cautions == std::vector<std::string>{"It locks."});
    const auto untold = stepped("silent", "loss <= " + text).fields.number("value");
    broken_if_not_told += untold && is_broken(*untold, bound) ? 1 : 0;
  }
  CHECK(broken_if_not_told > 0);
}

TEST_CASE("a measure that jumps at unknown places gets no limit") {
  const findings::CaseSummary found = stepped("vague", "loss <= 0.37");
  CHECK(found.fields.get("status") == findings::Datum(std::string("undecided")));
  CHECK_FALSE(found.fields.number("value"));
}

}  // namespace
}  // namespace upsetmc::solve
