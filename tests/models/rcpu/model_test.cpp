#include "models/rcpu/model_kind.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "models/rcpu/structure.hpp"
#include "models/system/model_kind.hpp"
#include "support/studies.hpp"

namespace upsetmc::rcpu {
namespace {

using Catch::Contains;
using findings::Datum;
using Overrides = std::vector<std::string>;

const std::vector<model::ModelKind> both_kinds = {model_kind(), system::model_kind()};

const std::string figure_6 = R"([run]
mission = "20000 h"
[rcpu]
hardware_rate = "1e-6 /h"
software_rate = "1e-6 /h"
backup_hardware_rate = "1e-5 /h"
backup_software_rate = "1e-5 /h"
diagnostics_rate = "1e-8 /h"
)";
const std::string figure_14 = R"([rcpu]
hardware_probability = 0.99999
software_probability = { from = 0.99, to = 1 }
backup_hardware_probability = 0.9995
backup_software_probability = 0.9995
diagnostics_probability = 0.999999
)";

findings::Record fields_of(const std::string& study, const Overrides& overrides,
                           std::size_t index) {
  return testing::describe(testing::read_study(study, both_kinds, overrides), index).fields;
}

/// The structure written out as a `[system]`, which is solved by a decision diagram.
std::shared_ptr<const model::LifetimeCurve> system_curve(std::size_t structure,
                                                         const Parts& rates) {
  constexpr std::array works = {"a and p", "(a and p) or (a2 and p2)", "(a and p) or (a2 and p1)",
                                "(a and p) or (a1 and p1)", "p and (a or a2)"};
  const std::string study = fmt::format(
      "[system]\nworks = 'c and ({0})'\n[system.components]\na.rate = '{1} /h'\na2.rate = '{1} "
      "/h'\n"
      "p.rate = '{2} /h'\np2.rate = '{2} /h'\na1.rate = '{3} /h'\np1.rate = '{4} /h'\n"
      "c.rate = '{5} /h'\n",
      works.at(structure), rates.hardware, rates.software, rates.backup_hardware,
      rates.backup_software, rates.diagnostics);
  return testing::read_study(study, both_kinds).cases()[0].model->exact().curve;
}

TEST_CASE("St1 at Fig. 6's rates has the recomputed reliability and MTTF") {
  const auto curve = lifetime_curve(Structure::st1, {1e-6, 1e-6, 1e-5, 1e-5, 1e-8});
  CHECK(curve->reliability(0) == 1);
  CHECK(curve->reliability(20000) == Approx(0.99826286).epsilon(0).margin(5e-9));
  CHECK(curve->mttf() == Approx(745648.3).epsilon(0).margin(0.05));
}

TEST_CASE("the closed forms keep their digits at both ends") {
  const auto curve = lifetime_curve(Structure::st1, {1e-20, 2e-20, 0, 0, 0});
  CHECK(curve->unreliability(1) == Approx(9e-40).epsilon(1e-14));
  CHECK(curve->reliability(1e22) == Approx(2 * std::exp(-300.0)).epsilon(1e-12));
  CHECK(curve->unreliability(HUGE_VAL) == 1);
}

TEST_CASE("the closed forms agree with the general system's exact solution") {
  std::mt19937_64 engine(1);
  const auto rate = [&] {
    return engine() % 4 == 0 ? 0 : std::pow(10, -static_cast<double>(engine() % 900) / 100);
  };
  int immortal = 0;
  for (std::size_t model = 0; model < 200; ++model) {
    const Parts rates{rate(), rate(), rate(), rate(), model % 2 == 0 ? 0 : rate()};
    const auto own = lifetime_curve(static_cast<Structure>(model % 5), rates);
    const auto general = system_curve(model % 5, rates);
    CAPTURE(model);
    REQUIRE(general != nullptr);
    for (const double hours : {1e-6, 1.0, 1e3, 1e7}) {
      CHECK(own->unreliability(hours) == Approx(general->unreliability(hours)).epsilon(1e-10));
    }
    CHECK(own->eventual_failure() == Approx(general->eventual_failure()));
    CHECK(1 / own->mttf() == Approx(1 / general->mttf()).epsilon(1e-8));
    immortal += std::isinf(own->mttf()) ? 1 : 0;
  }
  CHECK(immortal > 3);
}

TEST_CASE("each simulated structure passes KS against its own closed form and no other") {
  const model::Plan plan = testing::read_study(figure_6, both_kinds);
  REQUIRE(plan.cases().size() == 5);
  for (std::size_t simulated = 0; simulated < 5; ++simulated) {
    const kernels::Tally tally = testing::simulate(plan, simulated);
    CHECK(plan.cases()[simulated].name == fmt::format("St{}", simulated));
    for (std::size_t solved = 0; solved < 5; ++solved) {
      // Five true models at 1e-4 each: a false alarm for one seed in 2,000.
      const double p_value = testing::ks_p_value(tally, *plan.cases()[solved].model->exact().curve);
      CHECK((p_value > 1e-4) == (solved == simulated));
    }
  }
}

TEST_CASE("a requirement picks the best and the simplest structure") {
  const Overrides required = {"rcpu.required_probability=0.99"};
  for (std::size_t structure = 0; structure < 5; ++structure) {
    const auto fields = fields_of(figure_6, required, structure);
    CHECK(fields.get("requirement.met") == Datum(structure == 1 || structure == 2));
    CHECK(fields.get("requirement.best") == Datum(structure == 1));
    CHECK(fields.get("requirement.simplest") == Datum(structure == 1));
  }
  const auto st0 = fields_of(figure_6, required, 0);
  CHECK(st0.number("requirement.met_until_hours").value_or(0) ==
        Approx(-std::log(0.99) / 2.01e-6).epsilon(1e-10));
  CHECK(st0.get("requirement.limited_by") == Datum("hardware, software"));
  CHECK(fields_of(figure_6, required, 4).get("requirement.limited_by") == Datum("software"));

  const Overrides sooner = {"rcpu.required_probability=0.99", "rcpu.required_time=9000 h"};
  CHECK(fields_of(figure_6, sooner, 4).get("requirement.simplest") == Datum(true));
  const Overrides strict = {"rcpu.required_probability=0.9999"};
  CHECK(fields_of(figure_6, strict, 1).get("requirement.limited_by") == Datum("diagnostics"));
}

TEST_CASE("Fig. 14: St1 reaches five nines once the main software passes 0.997") {
  const Overrides required = {"rcpu.required_probability=0.99999"};
  const auto st1 = fields_of(figure_14, required, 1);
  CHECK(st1.get("requirement.met") == Datum(false));
  CHECK(st1.number("requirement.least_software_probability").value_or(0) ==
        Approx((1 - std::sqrt(1 - 0.99999 / 0.999999)) / 0.99999).epsilon(1e-12));
  CHECK(fields_of(figure_14, required, 2).get("requirement.best") == Datum(true));
  CHECK(fields_of(figure_14, required, 0).get("requirement.least_software_probability") == Datum());
}

TEST_CASE("fixed probabilities are simulated when there is a mission at which they hold") {
  CHECK_FALSE(testing::read_study(figure_14, both_kinds).cases()[4].model->simulation());
  const model::Plan plan = testing::read_study(figure_14, both_kinds, {"run.mission=1 year"});
  const double expected = 1 - (2 - 0.99999) * 0.99999 * 0.99 * 0.999999;
  CHECK(plan.cases()[4].model->exact().curve->unreliability(8760) == Approx(expected));
  // Four standard errors: a false alarm once in 16,000.
  CHECK(static_cast<double>(testing::simulate(plan, 4).mission_failures) ==
        Approx(1e6 * expected).margin(400));
}

TEST_CASE("impossible RCPU studies are refused with the fix") {
  const auto refusal = [](const std::string& study, const Overrides& overrides) {
    return testing::refusal(study, both_kinds, overrides);
  };
  CHECK_THAT(refusal(figure_6, {"rcpu.structures=St5"}), Contains("St4"));
  CHECK_THAT(refusal(figure_6, {"rcpu.structures=['St1', 'st1']"}), Contains("twice"));
  CHECK_THAT(refusal(figure_6, {"rcpu.structures=[]"}), Contains("empty"));
  CHECK_THAT(refusal(figure_6, {"rcpu.hardware_rate=1e-31 /h"}), Contains("1e-30"));
  CHECK_THAT(refusal(figure_6, {"rcpu.software_probability=0.9"}), Contains("mixed"));
  CHECK_THAT(refusal(figure_6, {"rcpu.required_time=1 h"}), Contains("required_probability"));
  CHECK_THAT(refusal(figure_6, {"rcpu.time_range={from='2 h', to='1 h'}"}), Contains("swap"));
  CHECK_THAT(refusal(figure_14, {"rcpu.required_time=1 h"}), Contains("give rates"));
  CHECK_THAT(refusal(figure_14, {"rcpu.hardware_probability=0"}), Contains("of working"));

  const std::string main_channel =
      "[rcpu]\nhardware_rate = '1 FIT'\nsoftware_rate = '1 FIT'\ndiagnostics_rate = '1 FIT'\n";
  CHECK(refusal(main_channel, {"rcpu.structures=['St0', 'St1', 'St4']"}) == "accepted");
  CHECK_THAT(refusal(main_channel, {"rcpu.structures=St2"}), Contains("backup_software_rate"));
  CHECK_THAT(refusal(main_channel, {"rcpu.structures=St1", "rcpu.required_probability=0.9"}),
             Contains("required_time"));
}

}  // namespace
}  // namespace upsetmc::rcpu
