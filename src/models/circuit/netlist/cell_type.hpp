#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "models/circuit/netlist/formula.hpp"

namespace upsetmc::circuit {

/// What makes a cell a flip-flop or a latch.
struct Storage {
  Formula next;                      ///< What it stores at the clock edge, or while it is open.
  std::optional<std::size_t> clock;  ///< An input pin; none for a latch or an implied clock.
  bool falling_edge = false;
  /// What it stores at other times, if it has a set or a reset that needs no clock.
  std::optional<Formula> asynchronous;
  std::optional<Formula> enable;  ///< Makes it a latch, which is open while this is 1.

  /// The pins that say when it stores: the clock, or those that the enable reads.
  std::vector<std::uint32_t> trigger_pins() const;
};

struct CellType {
  std::string name;
  /// In the library's unit, or in transistors for a built-in type.
  double area = 0;
  bool from_library = false;
  std::size_t inputs = 0;
  std::vector<Formula> outputs;
  std::optional<Storage> storage;

  /// For a buffer false, for an inverter true, and for anything else nothing.
  std::optional<bool> inverts() const;
  /// The pins that its outputs follow at once, ascending for each output.
  std::vector<std::uint32_t> passing_pins() const;
  bool is_latch() const { return storage && storage->enable; }
};

/// The built-in areas count the transistors of static CMOS cells.
inline constexpr double flip_flop_transistors = 24;
inline constexpr double latch_transistors = 12;
inline constexpr double nand2_transistors = 4;

enum class GateFunction { all, any, parity };

/// AND, OR or XOR, or with `inverted` NAND, NOR or XNOR; with one input, BUF or NOT.
CellType plain_gate(GateFunction function, bool inverted, std::size_t inputs);

struct NamedGate {
  std::string_view name;
  GateFunction function;
  bool inverted;
  bool one_input;
};
/// "and", "nand", "or", "nor", "xor", "xnor", "not" or "buf". Null for any other name.
const NamedGate* find_gate(std::string_view name);

/// A D flip-flop. Its pins are D and, unless the clock is implied, the clock.
CellType plain_flip_flop(bool clock_pin, bool falling_edge);

/// A D latch, whose pins are D and the enable.
CellType plain_latch(bool open_when_low);

/// A sum of products, with one row of 0, 1 and - for each product. It is `row_value` where a row
/// matches. A cover that spells a plain gate becomes that gate.
CellType cover_gate(const std::vector<std::string_view>& rows, bool row_value, std::size_t inputs);

}  // namespace upsetmc::circuit
