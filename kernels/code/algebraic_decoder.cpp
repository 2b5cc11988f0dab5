#include "kernels/code/algebraic_decoder.hpp"

#include <algorithm>

namespace upsetmc::kernels::code {

AlgebraicDecoder::AlgebraicDecoder(const Code& code)
    : field_(code.field_bits),
      field_bits_(code.field_bits),
      binary_(code.family == Family::bch),
      has_parity_(code.has_parity),
      corrects_(code.corrects),
      length_(code.symbols() - (code.has_parity ? 1 : 0)),
      syndrome_count_(binary_ ? 2 * code.corrects : code.check_bits / code.symbol_bits) {}

bool AlgebraicDecoder::find_syndromes(std::span<const Error> errors, Polynomial& syndromes) const {
  std::fill_n(syndromes.begin(), syndrome_count_, 0);
  for (const Error& error : errors) {
    if (error.position == length_) continue;
    // A BCH code's first syndrome is at alpha, and a Reed-Solomon code's at 1.
    std::uint32_t exponent = binary_ ? error.position : field_.log(error.value);
    for (std::uint32_t j = 0; j < syndrome_count_; ++j) {
      syndromes[j] ^= field_.power(exponent);
      exponent += error.position;
      if (exponent >= field_.order()) exponent -= field_.order();
    }
  }
  return std::any_of(syndromes.begin(), syndromes.begin() + syndrome_count_,
                     [](std::uint32_t syndrome) { return syndrome != 0; });
}

std::uint32_t AlgebraicDecoder::find_locator(const Polynomial& syndromes,
                                             Polynomial& locator) const {
  Polynomial earlier, saved;
  std::fill_n(locator.begin(), corrects_ + 1, 0);
  locator[0] = earlier[0] = 1;
  std::uint32_t degree = 0, earlier_degree = 0, earlier_discrepancy = 1;
  for (std::uint32_t step = 0, shift = 1; step < syndrome_count_; ++step, ++shift) {
    std::uint32_t discrepancy = syndromes[step];
    for (std::uint32_t i = 1; i <= degree; ++i) {
      discrepancy ^= field_.times(locator[i], syndromes[step - i]);
    }
    if (discrepancy == 0) continue;
    const bool grows = 2 * degree <= step;
    if (grows && step + 1 - degree > corrects_) return corrects_ + 1;
    if (grows) std::copy_n(locator.begin(), degree + 1, saved.begin());
    const std::uint32_t factor = field_.divided(discrepancy, earlier_discrepancy);
    for (std::uint32_t i = 0; i <= earlier_degree; ++i) {
      locator[i + shift] ^= field_.times(factor, earlier[i]);
    }
    if (!grows) continue;
    std::copy_n(saved.begin(), degree + 1, earlier.begin());
    earlier_degree = degree;
    earlier_discrepancy = discrepancy;
    degree = step + 1 - degree;
    shift = 0;
  }
  return degree;
}

bool AlgebraicDecoder::splits(const Polynomial& locator, std::uint32_t degree) const {
  // It does exactly if it divides x^(2^m) - x.
  Polynomial rest{0, 1};
  for (std::uint32_t squaring = 0; squaring < field_bits_; ++squaring) {
    for (std::size_t i = degree; i-- > 0;) {
      rest[2 * i] = field_.times(rest[i], rest[i]);
      rest[2 * i + 1] = 0;
    }
    for (std::uint32_t top = 2 * degree - 2; top >= degree; --top) {
      const std::uint32_t factor = field_.divided(rest[top], locator[degree]);
      for (std::uint32_t i = 0; i <= degree; ++i) {
        rest[top - degree + i] ^= field_.times(factor, locator[i]);
      }
    }
  }
  return rest == Polynomial{0, 1};
}

bool AlgebraicDecoder::find_roots(const Polynomial& locator, std::uint32_t degree,
                                  std::vector<Error>& roots) const {
  if (locator[degree] == 0) return false;
  if (degree == 1) {
    roots.push_back({field_.log(locator[1]), 1});
    return roots.back().position < length_;
  }
  if (2 * degree * field_bits_ < length_ && !splits(locator, degree)) return false;
  Polynomial terms;
  std::copy_n(locator.begin(), degree + 1, terms.begin());
  for (std::uint32_t position = 0; position < length_ && roots.size() < degree; ++position) {
    std::uint32_t sum = 1;
    for (std::uint32_t i = 1; i <= degree; ++i) {
      sum ^= terms[i];
      if (terms[i] != 0) terms[i] = field_.power(field_.log(terms[i]) + field_.order() - i);
    }
    if (sum == 0) roots.push_back({position, 1});
  }
  return roots.size() == degree;
}

std::uint32_t AlgebraicDecoder::error_value(const Polynomial& syndromes, const Polynomial& locator,
                                            std::uint32_t degree, std::uint32_t position) const {
  const std::uint32_t root = field_.power(field_.order() - position);
  std::uint32_t evaluator = 0, derivative = 0, root_power = 1;
  for (std::uint32_t i = 0; i < degree; ++i) {
    std::uint32_t coefficient = 0;
    for (std::uint32_t j = 0; j <= i; ++j) {
      coefficient ^= field_.times(locator[j], syndromes[i - j]);
    }
    evaluator ^= field_.times(coefficient, root_power);
    if (i % 2 == 0) derivative ^= field_.times(locator[i + 1], root_power);
    root_power = field_.times(root_power, root);
  }
  return field_.times(field_.power(position), field_.divided(evaluator, derivative));
}

Search AlgebraicDecoder::locate(std::span<const Error> errors,
                                std::vector<Error>& correction) const {
  Polynomial syndromes, locator;
  if (find_syndromes(errors, syndromes)) {
    const std::uint32_t degree = find_locator(syndromes, locator);
    if (degree > corrects_ || !find_roots(locator, degree, correction)) return Search::failed;
    for (Error& error : correction) {
      if (!binary_) error.value = error_value(syndromes, locator, degree, error.position);
    }
  }
  if (has_parity_ && (errors.size() + correction.size()) % 2 == 1) {
    if (correction.size() == corrects_) return Search::failed;
    correction.push_back({length_, 1});
  }
  return correction.empty() ? Search::clean : Search::found;
}

}  // namespace upsetmc::kernels::code
