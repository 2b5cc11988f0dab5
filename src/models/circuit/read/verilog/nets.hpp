#pragma once

#include <array>
#include <optional>
#include <unordered_map>
#include <vector>

#include "models/circuit/netlist/netlist.hpp"
#include "models/circuit/read/verilog/tokens.hpp"

namespace upsetmc::circuit {

/// The nets of one Verilog module, and the expressions that name their bits.
class VerilogNets {
 public:
  static constexpr std::size_t most_bus_bits = std::size_t{1} << 20U;
  static constexpr std::size_t most_nesting = 100;

  using Range = std::pair<std::int64_t, std::int64_t>;
  struct Net {
    Wire first = 0;  ///< The leftmost bit; the others follow it.
    std::optional<Range> range;

    std::size_t width() const {
      return range ? static_cast<std::size_t>(std::abs(range->first - range->second)) + 1 : 1;
    }
  };

  /// A short text can name many bits, so each one that is declared or connected is taken from
  /// `bits_left`. `lines_before` is added to the lines of the file.
  VerilogNets(Draft& body, std::uint32_t lines_before, std::size_t& bits_left)
      : body_(body), lines_before_(lines_before), bits_left_(bits_left) {}

  std::uint32_t line(const VerilogTokens& tokens) const { return lines_before_ + tokens.line(); }
  /// Reads "[7:0]", if it comes next.
  static std::optional<Range> read_range(VerilogTokens& tokens);
  /// A port is often declared again as a wire.
  Net declare(const VerilogTokens& tokens, std::string_view name, std::optional<Range> range);
  /// Appends the bits of an expression, from the left. Returns whether it is a bare number.
  bool read_bits(VerilogTokens& tokens, std::vector<Wire>& bits, std::size_t depth = 0);
  Wire constant(const VerilogTokens& tokens, bool value);

 private:
  void spend(const VerilogTokens& tokens, std::size_t bits, std::size_t cost = 1);
  static std::int64_t read_index(VerilogTokens& tokens);
  void read_number(VerilogTokens& tokens, std::vector<Wire>& bits);
  void read_selection(VerilogTokens& tokens, std::vector<Wire>& bits);
  void read_concatenation(VerilogTokens& tokens, std::vector<Wire>& bits, std::size_t depth);

  Draft& body_;
  std::uint32_t lines_before_;
  std::size_t& bits_left_;
  std::unordered_map<std::string_view, Net> nets_;
  std::array<std::optional<Wire>, 2> constants_;
};

}  // namespace upsetmc::circuit
