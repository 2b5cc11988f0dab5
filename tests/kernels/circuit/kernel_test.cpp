#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>

#include "models/circuit/baseline.hpp"
#include "models/circuit/plain_simulator.hpp"
#include "models/circuit/support.hpp"

namespace upsetmc::circuit::test {
namespace {

namespace kernel = kernels::circuit;
using kernel::Counters;
using Outcome = PlainSimulator::Outcome;

/// The tally of one pass, from the plain simulator given the kernel's own hits. With `blind_site`
/// it overlooks that site, as a faulty kernel might.
kernels::Tally replay_plainly(const Setup& setup, const kernel::Experiment& experiment,
                              const kernels::Block& block, std::size_t blind_site = ~0U) {
  const auto latency =
      static_cast<std::uint32_t>(setup.law.sticks() ? 1 : setup.start_cycles.latency());
  const kernel::Program& program = experiment.baseline->program;
  std::vector<PlainSimulator::Faults> faults(kernel::pass_trials);
  std::vector<PlainSimulator::Stuck> stuck(kernel::pass_trials);
  std::vector<std::vector<std::size_t>> sites(kernel::pass_trials);
  kernel::Strikes strikes(experiment.line, latency, block);
  strikes.begin_pass();
  for (kernel::Hit hit = strikes.next(); hit.cycle < latency; hit = strikes.next()) {
    const std::size_t site = experiment.sites[hit.target];
    sites[hit.lane].push_back(site);
    if (!setup.law.sticks()) {
      if (hit.takes_effect && site != blind_site) faults[hit.lane].emplace(hit.cycle, site);
      continue;
    }
    // The kernel draws nothing for a cell that nothing reads.
    if (program.first_place[site] == program.first_place[site + 1]) continue;
    const Cell& cell = setup.netlist().cells[setup.sites().cell_of(site)];
    const auto [level, output] = strikes.draw_stuck_output(
        static_cast<std::uint32_t>(setup.netlist().outputs_of(cell).size()));
    if (site != blind_site) stuck[hit.lane][{site, output}] = level;
  }
  const PlainSimulator plain(setup);
  const Counters counters{setup.start_cycles.groups(), setup.sites().count()};
  const bool alarms = !setup.observation->alarms.empty();
  kernels::Tally tally;
  tally.trials = block.trials;
  tally.counters.resize(alarms ? counters.site_undetected(counters.sites)
                               : counters.site_trials(counters.sites));
  for (std::size_t lane = 0; lane < block.trials; ++lane) {
    const std::uint64_t start_cycle = setup.start_cycles.of_trial(block.first_trial + lane);
    bool alarmed = false;
    const Outcome outcome = plain.slice(start_cycle, faults[lane], stuck[lane], &alarmed);
    const std::size_t unseen = outcome == Outcome::latent ? Counters::latent : Counters::masked;
    if (alarmed)
      tally.add_count(counters.detected(outcome == Outcome::visible ? Counters::visible : unseen));
    const std::uint64_t failed = outcome == Outcome::visible ? 1 : 0;
    tally.add_count(Counters::visible, failed);
    if (outcome == Outcome::latent) tally.add_count(Counters::latent);
    if (outcome == Outcome::unchanged && !sites[lane].empty()) tally.add_count(Counters::masked);
    tally.add_count(Counters::hits, sites[lane].size());
    tally.add_count(Counters::group_trials(start_cycle));
    tally.add_count(Counters::group_failures(start_cycle), failed);
    if (sites[lane].size() != 1) continue;
    tally.add_count(counters.site_trials(sites[lane][0]));
    tally.add_count(counters.site_failures(sites[lane][0]), failed);
    if (alarms && !alarmed) tally.add_count(counters.site_undetected(sites[lane][0]), failed);
  }
  return tally;
}

std::shared_ptr<const kernel::Experiment> experiment_of(const Setup& setup,
                                                        std::size_t table_bytes) {
  return std::make_shared<const kernel::Experiment>(
      std::make_shared<const kernel::Baseline>(make_baseline(setup, {}, table_bytes)),
      setup.targets(), setup.law);
}

std::string random_keys(std::mt19937_64& random, std::size_t cells) {
  const auto one_of = [&](const std::vector<std::string>& keys) {
    return keys[random() % keys.size()] + "\n";
  };
  std::string keys = "library = 'cells.lib'\ntie_cells = 'gates'\n";
  keys += one_of({"faults = 1", "faults = 3",
                  fmt::format("gate_failure_rate = {}", 0.3 / static_cast<double>(cells)),
                  "gate_failure_rate = 1e-12", "gate_failure_rate = 0.1"});
  keys += one_of({"", "observe = 'state'", "observe = ['first', 'n1*']"});
  keys += one_of({"", "tmr = 'gate'"});
  keys += one_of({"", "latching_probability = 0.5"});
  keys += one_of({"", "weighting = 'area'"});
  return keys + one_of({"latency = 1\ncycles = 200", "latency = 5\ngranularity = 2\ncycles = 30",
                        "latency = 3\ngranularity = 7\nwarm_up = 4\ncycles = 40",
                        "latency = 4\ncycles = 4"});
}

const std::string small_machine =
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(x)\nn = NOT(q)\nx = XOR(a, m)\nm = NAND(n, b)\n"
    "y = AND(m, a, q)\n";

/// The failure probability by summing over every set of faults at every start cycle.
double enumerate_failures(const Setup& setup, double rate) {
  const PlainSimulator plain(setup);
  const std::vector<kernel::Target> targets = setup.targets();
  const std::size_t pairs = targets.size() * setup.start_cycles.latency();
  double total = 0;
  for (std::size_t set = 0; set < std::size_t{1} << pairs; ++set) {
    PlainSimulator::Faults faults;
    double chance = 1;
    for (std::size_t pair = 0; pair < pairs; ++pair) {
      const kernel::Target& target = targets[pair % targets.size()];
      const double p = rate * target.weight * (target.gate ? setup.law.latching : 1);
      const bool hit = ((set >> pair) & 1U) != 0;
      chance *= hit ? p : 1 - p;
      if (hit) faults.emplace(pair / targets.size(), pair % targets.size());
    }
    for (std::uint64_t start_cycle = 0; start_cycle < setup.start_cycles.count(); ++start_cycle) {
      if (plain.slice(start_cycle, faults) == Outcome::visible) total += chance;
    }
  }
  return total / static_cast<double>(setup.start_cycles.count());
}

}  // namespace

TEST_CASE("every count equals a plain simulator's on random circuits, on every instruction set") {
  std::mt19937_64 random(1);
  std::array<std::uint64_t, 3> outcomes{};
  for (std::uint64_t round = 0; round < 120; ++round) {
    const std::size_t cells = round % 40 == 0 ? 700 : 3 + random() % 40;
    const Bench bench{random_netlist(random, cells), random_keys(random, cells)};
    CAPTURE(round, bench.keys, bench.netlist);
    const model::Plan plan = bench.plan();
    const Setup& setup = setup_of(plan);
    const auto experiment = experiment_of(setup, round % 3 == 0 ? 0 : 1U << 24U);
    const kernels::Block block{
        {round}, kernel::pass_trials * (random() % 1000), 512 - round % 2 * 99};
    const kernels::Tally expected = replay_plainly(setup, *experiment, block);
    for (std::size_t i = 0; i < outcomes.size(); ++i) outcomes[i] += expected.count(i);
    for (const std::string& isa : kernels::available_isas()) {
      const testing::UsingIsa using_isa(isa);
      kernels::Tally tally;
      (kernel::SliceRunner(experiment))(block, tally);
      REQUIRE(tally.counters == expected.counters);
    }
  }
  for (const std::uint64_t count : outcomes) CHECK(count > 2000);
}

TEST_CASE("and so it does with any clocking, stuck-at faults, alarms and some cells tripled") {
  std::mt19937_64 random(2);
  const auto one_of = [&](const std::vector<std::string>& keys) {
    return keys[random() % keys.size()] + "\n";
  };
  std::array<std::uint64_t, 3> outcomes{};
  for (std::uint64_t round = 0; round < 150; ++round) {
    const bool clocked_freely = round % 4 != 0;
    std::string keys = "library = 'cells.lib'\nlatency = 3\ncycles = 24\n";
    keys +=
        one_of({"faults = 1", "faults = 2\nlatching_probability = 0.7", "gate_failure_rate = 0.03",
                "faults = 1\nfault_model = 'stuck-at'", "faults = 3\nfault_model = 'stuck-at'"});
    keys += one_of({"", "clocks = 'clk'", "clocks = 'clk'\nclock_buffers = 'gates'"});
    keys += one_of({"", "observe = 'state'"});
    keys += one_of({"", "", "tmr = 'gate'", "harden = 'flip-flops'"});
    keys += one_of({"", "alarms = 'first'", "alarms = 'first'\nalarm_delay = 2"});
    std::string netlist = random_netlist(random, 8 + random() % 25, clocked_freely);
    const Bench bench{netlist, keys + "tie_cells = 'gates'"};
    CAPTURE(round, bench.keys, bench.netlist);
    const model::Plan plan = bench.plan();
    const auto experiment = experiment_of(setup_of(plan), 1U << 24U);
    const kernels::Block block{{round}, 0, 128};
    const kernels::Tally expected = replay_plainly(setup_of(plan), *experiment, block);
    for (std::size_t i = 0; i < outcomes.size(); ++i) outcomes[i] += expected.count(i);
    kernels::Tally tally;
    (kernel::SliceRunner(experiment))(block, tally);
    REQUIRE(tally.counters == expected.counters);
  }
  for (const std::uint64_t count : outcomes) CHECK(count > 1000);
}

TEST_CASE("the comparison notices a kernel that loses the hits on any one cell") {
  const std::string effect = GENERATE("transient", "stuck-at");
  const model::Plan plan =
      Bench{small_machine, "faults = 1\nfault_model = '" + effect + "'"}.plan();
  const auto experiment = experiment_of(setup_of(plan), 0);
  const kernels::Block block{{1}, 0, 512};
  kernels::Tally tally;
  (kernel::SliceRunner(experiment))(block, tally);
  CHECK(tally == replay_plainly(setup_of(plan), *experiment, block));
  for (std::size_t site = 0; site < 5; ++site) {
    CHECK_FALSE(tally == replay_plainly(setup_of(plan), *experiment, block, site));
  }
}

// Each of the 7 comparisons is at 4.5 standard errors: a false alarm in 20,000 runs.
TEST_CASE("the failure probability equals an exhaustive enumeration, and not one at another rate") {
  const std::string gated = "INPUT(a)\nOUTPUT(y)\nq = DFF(y)\ny = NAND(a, q)\n";
  const Bench bench = GENERATE_COPY(
      Bench{small_machine, "latency = 2\ngate_failure_rate = 0.05"},
      Bench{small_machine,
            "latency = 2\ngate_failure_rate = 0.2\nweighting = 'area'\nobserve = 'state'"},
      Bench{small_machine, "latency = 2\ngate_failure_rate = 0.05\nlatching_probability = 0.3"},
      Bench{small_machine, "latency = 2\ngate_failure_rate = 1e-18\nweighting = 'area-share'"},
      Bench{small_machine, "latency = 2\ngate_failure_rate = 0.05\n[run]\nengine = 'conditional'"},
      Bench{gated, "latency = 1\ngate_failure_rate = 0.1\ntmr = 'gate'\nobserve = 'state'"},
      Bench{gated, "latency = 1\ngate_failure_rate = 0.1\ntmr = 'gate'\nvoter_area = 0"});
  Bench short_bench = bench;
  short_bench.overrides = {"circuit.cycles=16"};
  CAPTURE(bench.keys);
  const model::Plan plan = short_bench.plan();
  const Setup& setup = setup_of(plan);
  const findings::Findings found = run(short_bench);
  const auto distance = [&](double rate) {
    return std::abs(field(found, "failure_probability.estimate") -
                    enumerate_failures(setup, rate)) /
           field(found, "failure_probability.std_error");
  };
  CHECK(distance(setup.law.rate) < 4.5);
  CHECK(distance(setup.law.rate * 1.05) > 4.5);
}

TEST_CASE("a tally does not depend on the instruction set, the order of blocks or the total") {
  Bench bench{small_machine, "gate_failure_rate = 0.02\n[run]\ntrials = 200001"};
  const model::Plan plan = bench.plan();
  const kernels::Tally whole = testing::simulate(plan);
  for (const std::string& isa : kernels::available_isas()) {
    const testing::UsingIsa using_isa(isa);
    CHECK(testing::simulate(plan) == whole);
  }
  const model::Case& model = *plan.cases()[0].model;
  const std::uint64_t size = model.simulation().value_or(model::Simulation{}).block_trials;
  REQUIRE(size < 100000);
  kernels::Tally merged;
  for (std::uint64_t block = 200001 / size + 1; block-- > 0;) {
    kernels::Tally part;
    model.prepare({})({{1, 0, block}, block * size, std::min(size, 200001 - block * size)}, part);
    merged.add(part);
  }
  CHECK(merged == whole);

  bench.overrides = {"run.trials=200000"};
  const kernels::Tally shorter = testing::simulate(bench.plan());
  for (std::size_t i = 0; i < whole.counters.size(); ++i) {
    CHECK(whole.count(i) - shorter.count(i) <= (i == Counters::hits ? 50U : 1U));
  }
}

TEST_CASE("trials are spread evenly over the checkpoints, however few they are") {
  for (const std::uint64_t count : {1U, 2U, 6U, 100U, 1000U, 30030U, 9'999'991U}) {
    const kernel::StartCycles start_cycles(count, 0, 1, 1);
    REQUIRE(start_cycles.count() == count);
    std::vector<bool> taken(count);
    std::array<double, 10> tenths{};
    double worst_tenth = 0;
    std::uint64_t start_cycle = start_cycles.of_trial(count * 1000);
    for (std::uint64_t trial = 1; trial <= count; ++trial) {
      taken[start_cycle] = true;
      const double filled = ++tenths[start_cycle * 10 / count];
      if (trial <= 500)
        worst_tenth = std::max(worst_tenth, filled - static_cast<double>(trial) / 10);
      start_cycle = start_cycles.after(start_cycle);
    }
    CHECK(std::find(taken.begin(), taken.end(), false) == taken.end());
    CHECK(worst_tenth < 6);  // Random start cycles would be some 12 trials ahead in one tenth.
    CHECK(start_cycles.group_of(count - 1) == start_cycles.groups() - 1);
  }
  CHECK(kernel::StartCycles(100, 5, 10, 20).count() == 5);
  CHECK(kernel::StartCycles(94, 5, 10, 20).count() == 4);
}

TEST_CASE("ports and flip-flops beyond one word are replayed, with and without the table") {
  std::string wide;
  for (int i = 0; i < 150; ++i)
    wide += fmt::format("INPUT(a{0})\nOUTPUT(q{0})\nq{0} = DFF(a{0})\n", i);
  const model::Plan plan =
      Bench{wide, "gate_failure_rate = 0.002\nlatency = 2\ncycles = 1500"}.plan();
  const kernels::Block block{{1}, 1024, 512};
  for (const std::size_t table_bytes : {0U, 1U << 24U}) {
    const auto experiment = experiment_of(setup_of(plan), table_bytes);
    kernels::Tally tally;
    (kernel::SliceRunner(experiment))(block, tally);
    CHECK(tally == replay_plainly(setup_of(plan), *experiment, block));
  }
}

TEST_CASE("a stop request interrupts the golden run and a block") {
  const model::Plan plan = Bench{small_machine}.plan();
  const std::atomic<bool> flag{true};
  const model::Case& model = *plan.cases()[0].model;
  CHECK_THROWS_AS(model.prepare(kernels::StopToken(flag)), kernels::Interrupted);
  kernels::Tally tally;
  CHECK_THROWS_AS(model.prepare({})({{}, 0, 512, kernels::StopToken(flag)}, tally),
                  kernels::Interrupted);
}

}  // namespace upsetmc::circuit::test
