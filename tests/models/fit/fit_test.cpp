#include <catch2/catch.hpp>
#include <cmath>

#include "models/fit/exact/curve.hpp"
#include "models/fit/model_kind.hpp"
#include "support/studies.hpp"

namespace upsetmc::fit {
namespace {

/// Fails within each period with a probability that grows as the square of the time since the last
/// sweep, as a scrubbed SEC-DED memory does.
class Sawtooth final : public model::LifetimeCurve {
 public:
  explicit Sawtooth(double per_period) : per_period_(per_period) {}

  double reliability(double hours) const override {
    const double phase = hours - std::floor(hours);
    return std::pow(1 - per_period_, std::floor(hours)) * (1 - per_period_ * phase * phase);
  }
  double unreliability(double hours) const override { return 1 - reliability(hours); }
  double mttf() const override { return (1 - per_period_ / 3) / per_period_; }

 private:
  double per_period_;
};

}  // namespace

TEST_CASE("the MTTF of logic and a periodic memory matches the renewal formula") {
  const double per_period = GENERATE(0.3, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-7);
  const long double rate = per_period * GENERATE(0.01, 1.0, 30.0);
  // The integral of exp(-rate x) (1 - q x^2) over one period, term by term.
  long double first_period = 0;
  long double term = 1;
  for (int k = 0; k < 200; ++k) {
    first_period += term * (1.0L / (k + 1) - per_period / (k + 3.0L));
    term *= -rate / (k + 1);
  }
  const long double failed = -std::expm1(std::log1p(-per_period) - rate);
  const ImplementationCurve curve(static_cast<double>(rate),
                                  std::make_shared<Sawtooth>(per_period));
  CAPTURE(per_period, rate);
  CHECK(std::abs(curve.mttf() * failed / first_period - 1) < 1e-6);
}

TEST_CASE("a tiny unreliability keeps its digits") {
  CHECK(ImplementationCurve(1e-30, nullptr).unreliability(3) == Approx(3e-30).epsilon(1e-14));
}

TEST_CASE("a larger model is offered each implementation's rate over the profile") {
  const model::Plan plan = testing::read_study(R"([fit]
base_rate = "100 FIT"
reference_temperature = "300 K"
activation_energy = "0.8617333262 eV"
thermal_resistance = "50 K/W"
logic_elements = 1000
profile = [{ ambient = "250 K", share = 0.75 }, { ambient = "350 K", share = 0.25 }]
implementations = { warm = { elements = 500, power = "1 W" }, cool = { elements = 10, power = "0 W" } }
)",
                                               {model_kind()});
  const auto rates = plan.cases().at(0).model->part_rates();
  const auto factor = [](double kelvin) { return std::exp(1e4 / 300 - 1e4 / kelvin); };
  REQUIRE(rates.size() == 2);
  CHECK(rates[0].first == "warm");
  CHECK(rates[0].second == Approx(50e-9 * (0.75 + 0.25 * factor(400))).epsilon(1e-12));
  CHECK(rates[1].first == "cool");
  CHECK(rates[1].second == Approx(1e-9 * (0.75 * factor(250) + 0.25 * factor(350))).epsilon(1e-12));
}

}  // namespace upsetmc::fit
