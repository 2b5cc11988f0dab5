#include "harness.hpp"

namespace upsetmc::bench {
namespace {

const std::string ddr2_rates = R"([dram.transient_fit]
bit = 14.2
word = 1.4
column = 1.4
row = 0.2
bank = 0.8
multi_bank = 0.3
multi_rank = 0.9
[dram.permanent_fit]
bit = 18.6
word = 0.3
column = 5.6
row = 8.2
bank = 10.0
multi_bank = 1.4
multi_rank = 2.8
)";

const std::string chipkill_module = R"([run]
horizon = "7 years"
[dram]
chips = 18
device_width = 4
banks = 8
rows = 16384
columns = 2048
ecc = "chipkill"
scrub_interval = "3 h"
)" + ddr2_rates;

/// With 1.65 times those rates, a chip has the 109 FIT that Jung and Erez found in DDR4.
const std::string ddr5_module = R"([run]
horizon = "5 years"
[dram]
preset = "ddr5-10x4"
scrub_interval = "24 h"
fit_factor = 1.65
)" + ddr2_rates;

/// The variates of a Chipkill trial. A share x^2 / 2 of the trials is not skipped, where x is the
/// faults that a module expects. Each takes two exponentials (the skip, the wait for a third
/// fault) and six words (the thinning, the first fault's time, two kinds and two places).
double chipkill_floor_seconds() {
  const double faults = 18 * 66.1e-9 * 7 * 8760;
  return faults * faults / 2 * (2 * exponential_seconds() + 6 * bits_seconds());
}

/// The CPU time that the SDC probability of a DDR5 block, 4.85e-13, takes to within 1% at 95%. Of
/// the blocks that are read, which have two chips with two weak cells each, 1.28% are silent.
double two_level_seconds() {
  const double reads = 196 * 196 * (1 - 0.0128) / 0.0128;
  return reads * seconds_per_trial(
                     "[dram]\npreset = 'ddr5-10x4'\non_die.order = 'beats'\nweak_cells = 1e-5");
}

std::vector<Row> measure_dram() {
  const double draw = draw_seconds();
  const double chipkill = seconds_per_trial(chipkill_module);
  return {
      {"Chipkill trial, 7 years", chipkill / draw, "draws", Row::Goal::at_most, 1.5},
      {"Chipkill trial, 7 years", chipkill / chipkill_floor_seconds(), "x floor"},
      {"SEC-DED trial, 7 years", seconds_per_trial(chipkill_module, {"dram.ecc=secded"}) / draw,
       "draws"},
      {"First failure of a million Chipkill modules",
       seconds_per_trial(chipkill_module, {"dram.modules=1e6"}) / draw, "draws"},
      {"DDR5 10 x4 with decoders, 5 years", seconds_per_trial(ddr5_module) / draw, "draws",
       Row::Goal::at_most, 1.5},
      {"DDR5 9 x4 with decoders, 5 years",
       seconds_per_trial(ddr5_module, {"dram.preset=ddr5-9x4"}) / draw, "draws"},
      {"HBM3 with decoders, 5 years", seconds_per_trial(ddr5_module, {"dram.preset=hbm3"}) / draw,
       "draws"},
      {"Two-level DDR5 block, SDC of 5e-13 to 1%", two_level_seconds(), "CPU s", Row::Goal::at_most,
       1},
  };
}

const Group dram_group("dram", measure_dram);

}  // namespace
}  // namespace upsetmc::bench
