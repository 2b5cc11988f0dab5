#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace upsetmc::circuit {

/// Twice the index of a value, plus 1 for its complement.
using Literal = std::uint32_t;

constexpr Literal literal_of(std::size_t index) { return static_cast<Literal>(2 * index); }
constexpr std::uint32_t index_of(Literal literal) { return literal / 2; }
constexpr bool is_negated(Literal literal) { return literal % 2 != 0; }
constexpr Literal negated(Literal literal, bool negate = true) {
  return literal ^ (negate ? 1U : 0U);
}

/// A Boolean function inside one cell. Its values are the constant 0, the bit that the cell
/// stores, the input pins, and then the terms, each of which reads only earlier values.
struct Formula {
  struct Term {
    bool parity = false;  ///< Exclusive or; otherwise and.
    std::vector<Literal> operands;
  };

  static constexpr Literal low = 0;
  static constexpr Literal high = 1;
  static constexpr Literal stored = 2;
  static constexpr std::size_t first_pin = 2;
  static constexpr Literal pin(std::size_t index) { return literal_of(first_pin + index); }

  explicit Formula(std::size_t pin_count = 0) : pins(pin_count) {}

  Literal all(std::vector<Literal> operands);
  Literal any(std::vector<Literal> operands);
  Literal parity(std::vector<Literal> operands);

  /// `pin_values` holds 0 or 1 for each pin.
  bool evaluate(std::span<const std::uint8_t> pin_values, bool stored_value = false) const;
  /// The pins that it reads, ascending.
  std::vector<std::uint32_t> pins_read() const;
  bool reads_stored() const;

  std::size_t pins;
  std::vector<Term> terms;
  Literal result = low;
};

}  // namespace upsetmc::circuit
