#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/circuit/read/formats/vcd.hpp"
#include "models/circuit/setup.hpp"

namespace upsetmc::circuit {

struct DumpOptions {
  std::vector<std::string> clocks;  ///< Empty for the netlist's own.
  std::optional<std::string> scope;
  bool unknown_is_zero = false;
  bool checked = true;
  bool stops_at_difference = true;
  std::uint64_t warm_up = 0;  ///< The cycles that are not compared.
  std::uint64_t most_cycles = 0;
};

struct CheckedDump {
  VcdSamples samples;
  DumpReading reading;
  /// The first, if no reading of the dump agrees with the fault-free run.
  std::optional<std::string> difference;
};

/// The columns that a dump gives this netlist.
Timing dump_timing(const Netlist& netlist);

/// Reads a dump in the scope, and in the way, in which the outputs and registers that it records
/// agree with the netlist's fault-free run.
CheckedDump read_checked_dump(std::string_view text, const std::string& file,
                              const Netlist& netlist, const DumpOptions& options);

}  // namespace upsetmc::circuit
