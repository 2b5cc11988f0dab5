#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"

namespace upsetmc::circuit {

/// The words of a dump, with their lines.
class VcdWords {
 public:
  VcdWords(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

  /// Empty at the end of the text.
  std::string_view next();
  /// The words up to the next `$end`.
  std::vector<std::string_view> until_end();
  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const;

 private:
  std::string_view rest_;
  std::string file_;
  std::size_t line_ = 1;
};

/// One bit of a dumped variable.
struct VcdBit {
  std::string_view code;
  std::uint64_t from_right = 0;
  bool operator==(const VcdBit&) const = default;
};

/// The signals that are looked for. A bit of a bus is named as in "data[3]", and a signal in a
/// scope further down as in "alu.carry".
struct VcdRequest {
  using Aliases = std::vector<std::string>;  ///< Any of which will do.

  std::vector<Aliases> inputs;
  std::vector<Aliases> clocks;
  std::vector<std::string> checks;  ///< Those that the dump lacks are left out.
  /// The checks from here on are of buses that may run either way, so the dump must say which.
  std::size_t first_inner_check = 0;
  BusRanges ranges;  ///< For the buses that the dump gives no range.
  std::optional<std::string> scope;
};

/// A scope that holds all the inputs and clocks.
struct VcdScopeMatch {
  std::string path;
  std::size_t level = 0;
  std::vector<VcdBit> inputs;
  std::vector<VcdBit> clocks;
  std::vector<VcdBit> checks;
  std::vector<std::size_t> check_indices;  ///< In the request.
};

/// Reads the definitions, and returns the scopes that hold the most checks, at least one. They come
/// innermost first if they hold any, and otherwise outermost first.
std::vector<VcdScopeMatch> find_vcd_scopes(VcdWords& words, const VcdRequest& request);

}  // namespace upsetmc::circuit
