#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "kernels/circuit/bit_matrix.hpp"
#include "models/circuit/compile/logic.hpp"
#include "models/circuit/read/formats/vcd_header.hpp"

namespace upsetmc::circuit {

/// A dump does not say in which order the changes of one instant came, so it can be read in more
/// than one way.
struct VcdSampling {
  Timing timing;  ///< Which columns to fill.
  bool falling_edge = false;
  bool unknown_is_zero = false;
  std::size_t most_cycles = 0;
  /// An input that changes at the instant of an edge is taken to have changed before it.
  bool inputs_first = false;
  /// The clock's first change, from x, can be an edge.
  bool edge_from_unknown = false;
};

/// What the dump held just before the instant of one cycle's edge, as 0, 1 or x for each signal.
struct VcdCycle {
  std::string_view time;
  std::string_view inputs;
  std::string_view checks;
};

struct VcdSamples {
  kernels::circuit::BitMatrix cycles{0};
  bool inputs_change_while_high = false;
  /// For each input, whether it had a pulse that no clock edge saw.
  std::vector<bool> missed_pulses;
  /// Whether the other choice of `inputs_first`, and of `edge_from_unknown`, would matter.
  bool inputs_change_at_edges = false;
  bool starts_from_unknown = false;
};

/// Called when the last row is complete. Returns whether to go on.
using VcdListener = std::function<bool(const kernels::circuit::BitMatrix& rows, const VcdCycle&)>;

/// One row for each instant at which a clock has its edge, from `words` that follow the
/// definitions. Stops after `most_cycles` + 1 rows.
VcdSamples sample_vcd(VcdWords words, const VcdScopeMatch& scope, const VcdRequest& request,
                      const VcdSampling& sampling, const VcdListener& listener = {});

}  // namespace upsetmc::circuit
