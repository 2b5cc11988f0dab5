#include "kernels/radiation/ion_shower.hpp"

#include "../../models/radiation/support.hpp"

namespace upsetmc::radiation {
namespace {

// Each of the 6 checks has a false alarm once in 10,000.
TEST_CASE(
    "simulated ions agree with the integral for flat, cubic and tall boxes, and not with a wrong "
    "one") {
  for (const std::vector<std::string>& changes : std::vector<std::vector<std::string>>{
           {},
           {"run.generator=boost"},
           {"radiation.ions.weibull.saturation=5000 um2/bit"},
           {"radiation.ions.weibull.saturation=0.01 um2/bit", "radiation.ions.weibull.shape=0.5"},
           {"radiation.ions.weibull.onset=0", "radiation.ions.weibull.shape=3"},
           {"radiation.ions.weibull.onset=40 MeV cm2/mg",
            "radiation.ions.weibull.width=0.01 MeV cm2/mg"}}) {
    CAPTURE(changes);
    const model::Plan plan = testing::read_study("run.trials = 4e5\n" + ion_study, kinds, changes);
    const kernels::Tally tally = testing::simulate(plan);
    CHECK(tally.count(kernels::radiation::upset_counter) > 10'000);
    CHECK(field_of(testing::describe(plan, 0, &tally), "check.p_value") > 1e-4);

    std::vector<std::string> wrong = changes;
    wrong.emplace_back("radiation.ions.depth=0.5 um");
    const model::Plan twin = testing::read_study(ion_study, kinds, wrong);
    CHECK(field_of(testing::describe(twin, 0, &tally), "check.p_value") < 1e-4);
  }
}

TEST_CASE("a bit that no ion can upset has no upsets in either method") {
  const model::Plan plan = testing::read_study(
      "run.trials = 100\n" + ion_study, kinds,
      {"radiation.ions.weibull.onset=190 MeV cm2/mg", "radiation.ions.depth=10 um"});
  const kernels::Tally tally = testing::simulate(plan);
  const findings::Findings found = testing::describe(plan, 0, &tally);
  CHECK(field_of(found) == 0);
  CHECK(field_of(found, "ion_upsets_per_bit_day.high") == 0);
  CHECK(field_of(found, "check.p_value") == 1);
}

}  // namespace
}  // namespace upsetmc::radiation
