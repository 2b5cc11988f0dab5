#include "harness.hpp"

namespace upsetmc::bench {
namespace {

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
[dram.transient_fit]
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

/// The variates of a Chipkill trial. A share x^2 / 2 of the trials is not skipped, where x is the
/// faults that a module expects. Each takes two exponentials (the skip, the wait for a third
/// fault) and six words (the thinning, the first fault's time, two kinds and two places).
double chipkill_floor_seconds() {
  const double faults = 18 * 66.1e-9 * 7 * 8760;
  return faults * faults / 2 * (2 * exponential_seconds() + 6 * bits_seconds());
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
  };
}

const Group dram_group("dram", measure_dram);

}  // namespace
}  // namespace upsetmc::bench
