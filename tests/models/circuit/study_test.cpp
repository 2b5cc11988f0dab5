#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>

#include "models/circuit/baseline.hpp"
#include "support.hpp"

namespace upsetmc::circuit::test {
namespace {

using Catch::Contains;

/// Areas 2, 4, 24 and 6. A hit on `y` always shows, and one on `dead` never does.
const std::string four_cells =
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ndead = NOT(a)\nn = NAND(a, b)\nq = DFF(n)\ny = AND(q, b)\n";

std::vector<double> weights_of(const std::string& keys) {
  const model::Plan plan = Bench{four_cells, "faults = 1\n" + keys}.plan();
  std::vector<double> weights;
  for (const auto& target : setup_of(plan).targets()) weights.push_back(target.weight);
  return weights;
}

std::string keys_refusal(const std::string& keys) { return Bench{four_cells, keys}.refusal(); }

}  // namespace

TEST_CASE("weights come from the areas, the targets and the voter area") {
  using Weights = std::vector<double>;
  CHECK(weights_of("") == Weights{1, 1, 1, 1});
  CHECK(weights_of("weighting = 'area'") == Weights{2.0 / 24, 4.0 / 24, 1, 0.25});
  CHECK(weights_of("weighting = 'area-share'") == Weights{2.0 / 9, 4.0 / 9, 24.0 / 9, 6.0 / 9});
  CHECK(weights_of("weighting = 'area-share'\ntargets = 'gates'") == Weights{0.5, 1, 0, 1.5});
  CHECK(weights_of("weighting = 'area'\nlibrary = 'cells.lib'") == Weights{0.05, 0.1, 0.6, 0.15});
  CHECK(weights_of("targets = 'flip-flops'") == Weights{0, 0, 1, 0});
  CHECK(weights_of("targets = ['d*', 'q']") == Weights{1, 0, 1, 0});
  CHECK(weights_of("tmr = 'gate'\nvoter_area = 0.5\ntargets = 'gates'") ==
        Weights{1, 1, 1, 0.5, 1, 1, 1, 0.5, 0, 0, 0, 0.5, 1, 1, 1, 0.5});
}

TEST_CASE("a pattern sees a name that Yosys made up only if it has a dollar sign") {
  const auto targets = [](const std::string& pattern) {
    const model::Plan plan =
        Bench{
            "INPUT(a)\nOUTPUT(parity)\n$blifparse = NOT(a)\nu.$blifparse = NOT(a)\nparity = "
            "NOT(a)\n",
            "faults = 1\ntargets = '" + pattern + "'"}
            .plan();
    return setup_of(plan).exposure->weights;
  };
  CHECK(targets("*par*") == std::vector<double>{0, 0, 1});
  CHECK(targets("u.*") == std::vector<double>{0, 1, 0});
  CHECK(targets("*$*par*") == std::vector<double>{1, 1, 0});
  CHECK(targets("*") == std::vector<double>{1, 1, 1});
}

TEST_CASE(
    "masked, latent and visible slices, and the ranking, on a circuit that can be worked out") {
  // With b = 1 throughout and one cycle: `dead` is masked, `n` is latent, `q` and `y` show.
  Bench bench{four_cells, "faults = 1\nlatency = 1\nweighting = 'area'\n[run]\ntrials = 1e5",
              "01\n11\n"};
  const findings::Findings found = run(bench);
  CHECK(field(found, "outcomes.masked") == Approx(2.0 / 36).margin(0.005));
  CHECK(field(found, "outcomes.latent") == Approx(4.0 / 36).margin(0.005));
  CHECK(field(found, "outcomes.visible") == Approx(30.0 / 36).margin(0.006));
  CHECK(field(found, "faults_per_slice") == 1);
  CHECK(std::isnan(field(found, "stimulus_std_error")));
  std::string ranking;
  for (const auto& row : found.tables.at(0).rows) {
    ranking += fmt::format("{}:{} ", std::get<std::string>(row[0]), std::get<double>(row[5]));
  }
  CHECK(ranking == "q:1 y:1 dead:0 n:0 ");

  bench.overrides = {"circuit.observe=state"};
  CHECK(field(run(bench), "slices.latent") == 0);
  bench.overrides = {"circuit.observe=['q']"};
  CHECK(field(run(bench), "outcomes.visible") == Approx(4.0 / 36).margin(0.005));
  bench.overrides = {"circuit.observe=['State', 'dead']"};
  CHECK(field(run(bench), "outcomes.visible") == 1);
  bench.overrides = {"circuit.observe=['Outputs', 'q']"};
  CHECK(field(run(bench), "outcomes.visible") == Approx(34.0 / 36).margin(0.005));
  bench.overrides = {"circuit.observe=['dead']"};
  CHECK(field(run(bench), "outcomes.visible") == Approx(2.0 / 36).margin(0.005));
}

TEST_CASE("flux, area and clock give the rate, and the result in FIT") {
  // `y` has 6 transistors of 5 um², and 1e9 h bring 13e9 × 30e-8 × 0.5 = 1950 hits.
  const std::string keys =
      "flux = '13 /cm^2/h'\nunit_area = '5 um^2'\neffective_fraction = 0.5\nclock = '1 GHz'\n"
      "targets = 'y'\n";
  for (const char* weighting : {"unit", "area", "area-share"}) {
    const findings::Findings found =
        run({four_cells, keys + fmt::format("weighting = '{}'", weighting)});
    CHECK(field(found, "hit_fit") == Approx(1950).epsilon(1e-12));
    CHECK(field(found, "fit.estimate") == Approx(1950).epsilon(1e-12));
    CHECK(field(found, "failure_probability.estimate") ==
          Approx(1950e-9 / 3600 * 10e-9).epsilon(1e-12));
  }
  const findings::Findings thinned = run({four_cells, keys + "latching_probability = 0.2"});
  CHECK(std::abs(field(thinned, "fit.estimate") - 390) < 4.5 * field(thinned, "fit.std_error"));
  const findings::Findings by_rate =
      run({four_cells, "gate_failure_rate = 0.1\ntargets = 'y'\nclock = '1 Hz'"});
  CHECK(field(by_rate, "fit.estimate") == Approx(-std::log(0.9) * 3600e9).epsilon(0.01));
}

TEST_CASE("no failure gives a one-sided bound") {
  const findings::Findings found = run({four_cells, "gate_failure_rate = 0\n[run]\ntrials = 1000"});
  CHECK(field(found, "failure_probability.estimate") == 0);
  CHECK(field(found, "failure_probability.high") == Approx(0.002991).epsilon(1e-3));
  for (const char* unknown :
       {"failure_probability.std_error", "stimulus_std_error", "checkpoint_spread"}) {
    CHECK(std::isnan(field(found, unknown)));
  }
}

TEST_CASE("the spread between checkpoints leaves out the sampling noise") {
  // A hit on `q` shows exactly when b = 1, and one on `y` always.
  const std::string keys = "gate_failure_rate = 0.5\nlatency = 1\ncycles = 4000\n";
  const findings::Findings varied = run({four_cells, keys + "targets = 'q'"});
  CHECK(field(varied, "checkpoint_spread") == Approx(0.25).margin(0.003));
  CHECK(field(varied, "stimulus_std_error") == Approx(0.25 / std::sqrt(4000)).epsilon(0.7));
  CHECK(field(run({four_cells, keys + "targets = 'y'"}), "checkpoint_spread") < 0.012);
}

TEST_CASE("random stimulus follows the seed alone, and its inputs can be biased") {
  const model::Plan plan = Bench{four_cells,
                                 "faults = 1\ngolden_cycles = 50\n[sweep]\n'run.seed' = [1, "
                                 "2]\n'circuit.cycles' = [50, 99]"}
                               .plan();
  const auto rows = [&](std::size_t index) {
    return testing::describe(plan, index).tables.at(0).rows;
  };
  CHECK((rows(0) == rows(1)));
  CHECK((rows(0) != rows(2)));

  const model::Plan biased =
      Bench{four_cells, "faults = 1\ninput_probability = { '*' = 0.2, b = 1 }"}.plan();
  const auto inputs = input_rows(setup_of(biased).stimulus, 2, 10000);
  std::array<double, 2> ones{};
  for (std::size_t bit = 0; bit < 20000; ++bit) ones[bit % 2] += inputs->get(bit / 2, bit % 2);
  CHECK(ones[0] == Approx(2000).margin(180));
  CHECK(ones[1] == 10000);
}

TEST_CASE("the cases of a sweep share the netlist, and the golden run only where it is the same") {
  const model::Plan plan =
      Bench{four_cells, "[sweep]\n'circuit.latency' = [1, 2]\n'circuit.faults' = [1, 2]"}.plan();
  const auto baseline = [&](std::size_t i) {
    return setup_of(plan, i).baselines->get(setup_of(plan, i), {});
  };
  CHECK(setup_of(plan, 0).design == setup_of(plan, 3).design);
  const auto first = baseline(0);
  CHECK(first == baseline(1));
  CHECK(first != baseline(2));
}

TEST_CASE("at low rates triplication breaks even at the vulnerability-weighted mean weight") {
  // Only `q` and `y` can fail a slice of one cycle, and both always do.
  Bench bench{four_cells, "faults = 1\nlatency = 1\nweighting = 'area'\ntmr = 'gate'", "01\n11\n"};
  const std::string key = "low_rate_break_even_voter_area.";
  const findings::Findings found = run(bench);
  CHECK(std::abs(field(found, key + "estimate") - 0.625) < 4.5 * field(found, key + "std_error"));
  CHECK(field(found, key + "std_error") < 0.002);
  bench.overrides = {"circuit.latching_probability=0.5"};
  CHECK(field(run(bench), key + "estimate") == Approx((1 + 0.25 * 0.5) / (2 * 0.5)).margin(0.03));
  bench.overrides = {"circuit.voter_area=0"};
  CHECK(field(run(bench), "slices.visible") == 0);
}

TEST_CASE("harden triples only the cells that match") {
  using Weights = std::vector<double>;
  CHECK(weights_of("harden = 'q'\nvoter_area = 0.5") == Weights{1, 1, 1, 1, 1, 0.5, 1});
  const findings::Findings found =
      run({four_cells,
           "faults = 1\nharden = 'flip-flops'\nweighting = 'area'\ntargets = 'flip-flops'"});
  CHECK(field(found, "slices.visible") == 0);
  CHECK(field(found, "added_area") == Approx((2 + 0.317) * 24 / 36));
}

TEST_CASE("a stuck-at fault shows exactly where the fault-free value differs from it") {
  // y is 0, 1, 1 and 1 in the four slices.
  Bench bench{four_cells, "faults = 1\nlatency = 1\ntargets = 'y'\n[run]\ntrials = 40000",
              "01\n01\n01\n01\n"};
  bench.overrides = {"circuit.fault_model=stuck-at-0"};
  CHECK(field(run(bench), "outcomes.visible") == 0.75);
  bench.overrides = {"circuit.fault_model=stuck-at-1"};
  CHECK(field(run(bench), "outcomes.visible") == 0.25);
  bench.overrides = {"circuit.fault_model=stuck-at"};
  // 4.5 standard errors: a false alarm in 150,000 runs.
  CHECK(field(run(bench), "outcomes.visible") == Approx(0.5).margin(0.0113));
}

TEST_CASE("an alarm that lags behind the output counts within alarm_delay") {
  Bench bench{"INPUT(d)\nOUTPUT(a, late)\na = DFF(d)\nb = DFF(d)\nx = XOR(a, b)\nlate = DFF(x)\n",
              "faults = 1\nlatency = 1\ntargets = 'a'\nalarms = 'late'\n[run]\ntrials = 1000"};
  CHECK(field(run(bench), "diagnostic_coverage.estimate") == 0);
  bench.overrides = {"circuit.alarm_delay=1"};
  const findings::Findings found = run(bench);
  CHECK(field(found, "diagnostic_coverage.estimate") == 1);
  CHECK(field(found, "diagnostic_coverage.low") == Approx(std::pow(0.05, 0.001)));
  bench.overrides = {"circuit.alarms=b"};
  CHECK_THAT(bench.plan().warnings().at(0), Contains("alarm \"b\" changes in cycle"));
}

TEST_CASE("faulty keys are refused") {
  CHECK_THAT(keys_refusal("gate_failure_rate = 0.1\nfault_model = 'stuck-at'"),
             Contains("no rate"));
  CHECK_THAT(keys_refusal("faults = 5\nfault_model = 'stuck-at'"), Contains("too few cells"));
  CHECK_THAT(keys_refusal("faults = 1\nalarms = 'y'"), Contains("nothing but alarms"));
  CHECK_THAT(keys_refusal("faults = 1\nharden = 'q'\ntmr = 'gate'"),
             Contains("none left to harden"));
  CHECK_THAT((Bench{four_cells, "", "", {"circuit.netlist=[]"}}.refusal()), Contains("no file"));
  CHECK_THAT(keys_refusal("faults = 1\nharden_top = 2"), Contains("circuit.harden_top"));
  CHECK_THAT(keys_refusal(""), Contains("no faults to inject"));
  CHECK_THAT(keys_refusal("gate_failure_rate = 0.5\nweighting = 'area-share'"),
             Contains("study.toml:3:") && Contains("probability 1.333"));
  CHECK_THAT(keys_refusal("gate_failure_rate = 1e-250"), Contains("1e-200"));
  CHECK_THAT(keys_refusal("gate_failure_rate = 0.1\nflux = '1 /cm^2/h'"), Contains("keep one"));
  CHECK_THAT(keys_refusal("flux = '1 /cm^2/h'\nclock = '1 GHz'"), Contains("unit_area is missing"));
  CHECK_THAT(keys_refusal("flux = '1 /cm^2/h'\nunit_area = '1 um^2'"),
             Contains("clock is missing"));
  CHECK(keys_refusal("faults = 8\nlatency = 2") == "accepted");
  CHECK_THAT(keys_refusal("faults = 9\nlatency = 2"), Contains("too few cells and cycles"));
  CHECK_THAT(keys_refusal("faults = 13\nlatency = 1\ntmr = 'gate'\nvoter_area = 1e-9"),
             Contains("too few"));
  CHECK_THAT(keys_refusal("faults = 1001\nlatency = 1000"), Contains("circuit.faults"));
  CHECK_THAT(keys_refusal("faults = 1\ncycles = 12\nwarm_up = 3"), Contains("does not fit"));
  CHECK_THAT(keys_refusal("faults = 1\ncycles = 10000001"), Contains("circuit.cycles"));
  CHECK_THAT(keys_refusal("faults = 1\ntargets = ['q', 'deed']"), Contains("such as \"dead\""));
  CHECK_THAT(keys_refusal("faults = 1\ntargets = []"), Contains("circuit.targets"));
  CHECK_THAT(keys_refusal("faults = 1\nobserve = 'a'"), Contains("matches no output or cell"));
  CHECK_THAT(keys_refusal("faults = 1\ninput_probability = { c = 1 }"),
             Contains("matches no input"));
  CHECK_THAT(keys_refusal("faults = 1\ncycles = 1e7\ngolden_cycles = 1e7"), Contains("too large"));
  CHECK_THAT(keys_refusal("gate_failure_rate = 0.1\n[run]\nengine = 'skip'"),
             Contains("conditional"));
}

TEST_CASE("a golden run or a circuit that would not fit is refused before any work") {
  std::string registers = "INPUT(a)\nOUTPUT(q0)\n";
  for (int i = 0; i < 300; ++i) registers += fmt::format("q{} = DFF(a)\n", i);
  CHECK_THAT((Bench{registers, "faults = 1\nlatency = 1\ncycles = 1e7"}.refusal()),
             Contains("512 MiB"));

  std::string covers = ".model top\n.inputs a\n.outputs a\n";
  for (int i = 0; i < 4000; ++i) covers += ".subckt big a=a\n";
  covers += ".model big\n.inputs a\n.names a a y\n";
  for (int i = 0; i < 10000; ++i) covers += "10 1\n";
  CHECK_THAT(Bench{covers}.refusal(), Contains("operands"));
}

}  // namespace upsetmc::circuit::test
