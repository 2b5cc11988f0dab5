#pragma once

#include <span>
#include <string>
#include <string_view>

#include "models/circuit/read/formats/flatten.hpp"

namespace upsetmc::circuit {

struct VerilogFile {
  std::string name;  ///< For messages.
  std::string_view text;
};

/// Reads structural Verilog and flattens it. Throws NeedsSynthesis for RTL.
Draft parse_verilog(std::span<const VerilogFile> files, const Binding& binding = {});

}  // namespace upsetmc::circuit
