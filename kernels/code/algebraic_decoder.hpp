#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/code/code.hpp"
#include "kernels/code/error.hpp"
#include "kernels/code/galois_field.hpp"

namespace upsetmc::kernels::code {

/// Decodes BCH and Reed-Solomon codes: Berlekamp and Massey's algorithm gives the error locator,
/// Chien's search its roots, and Forney's formula the values.
class AlgebraicDecoder {
 public:
  explicit AlgebraicDecoder(const Code& code);

  Search locate(std::span<const Error> errors, std::vector<Error>& correction) const;

 private:
  /// Coefficients from the constant term up.
  using Polynomial = std::array<std::uint32_t, 2 * most_corrected + 1>;

  /// Whether any syndrome is not 0.
  bool find_syndromes(std::span<const Error> errors, Polynomial& syndromes) const;
  /// Returns the number of errors that the locator stands for, or any number above `corrects_`.
  std::uint32_t find_locator(const Polynomial& syndromes, Polynomial& locator) const;
  /// Whether the locator has `degree` distinct roots in the field, which is far quicker to learn
  /// than where they are.
  bool splits(const Polynomial& locator, std::uint32_t degree) const;
  /// Whether all `degree` roots are positions of the word.
  bool find_roots(const Polynomial& locator, std::uint32_t degree, std::vector<Error>& roots) const;
  std::uint32_t error_value(const Polynomial& syndromes, const Polynomial& locator,
                            std::uint32_t degree, std::uint32_t position) const;

  GaloisField field_;
  std::uint32_t field_bits_;
  bool binary_;
  bool has_parity_;
  std::uint32_t corrects_;
  std::uint32_t length_;  ///< Without the overall parity bit, which comes last.
  std::uint32_t syndrome_count_;
};

}  // namespace upsetmc::kernels::code
