#include "kernels/code/decoder.hpp"

#include <algorithm>

#include "kernels/code/algebraic_decoder.hpp"
#include "kernels/code/syndrome_table.hpp"

namespace upsetmc::kernels::code {
namespace {

bool is_algebraic(const Code& code) {
  return code.family == Family::reed_solomon || (code.family == Family::bch && code.corrects > 0);
}

}  // namespace

Decoder::Decoder(const Code& code) : code_(code) {
  if (is_algebraic(code)) {
    algebra_ = std::make_shared<const AlgebraicDecoder>(code);
  } else if (code.family != Family::tmr) {
    table_ = std::make_shared<const SyndromeTable>(parity_check(code), code.corrects);
  }
}

Search Decoder::vote(std::span<const Error> errors) {
  const std::uint32_t bits = code_.data_bits;
  // Each entry is a data bit, with one bit of its value for the copy that is wrong.
  sorted_.clear();
  for (const Error& error : errors) {
    sorted_.push_back({error.position % bits, 1U << (error.position / bits)});
  }
  std::ranges::sort(sorted_);
  for (std::size_t i = 0; i < sorted_.size();) {
    const std::uint32_t bit = sorted_[i].position;
    std::uint32_t copies = 0;
    while (i < sorted_.size() && sorted_[i].position == bit) copies |= sorted_[i++].value;
    for (std::uint32_t copy = 0; copy < 3; ++copy) {
      const bool outvoted = copies == 1U << copy || copies == (7U ^ (1U << copy));
      if (outvoted) correction_.push_back({copy * bits + bit, 1});
    }
  }
  return correction_.empty() ? Search::clean : Search::found;
}

bool Decoder::correction_spans_chips() const {
  const auto chip = [&](const Error& error) { return error.position / code_.chip_symbols; };
  return std::ranges::any_of(
      correction_, [&](const Error& error) { return chip(error) != chip(correction_.front()); });
}

Outcome Decoder::decode(std::span<const Error> errors) {
  correction_.clear();
  if (errors.empty()) return Outcome::corrected;
  const Search search = table_     ? table_->locate(errors, correction_)
                        : algebra_ ? algebra_->locate(errors, correction_)
                                   : vote(errors);
  if (search == Search::clean) return Outcome::undetected;
  if (search == Search::failed || (code_.chip_symbols != 0 && correction_spans_chips())) {
    correction_.clear();
    const bool passed = code_.corrects_odd_syndromes && errors.size() % 2 == 1;
    return passed ? Outcome::miscorrected : Outcome::detected;
  }
  return std::ranges::is_permutation(correction_, errors) ? Outcome::corrected
                                                          : Outcome::miscorrected;
}

Outcome Decoder::decode_bits(std::span<const std::uint32_t> bits) {
  const std::uint32_t width = code_.symbol_bits;
  symbols_.clear();
  for (const std::uint32_t bit : bits) {
    const Error error{bit / width, 1U << (width - 1 - bit % width)};
    const auto same =
        width == 1 ? symbols_.end() : std::ranges::find(symbols_, error.position, &Error::position);
    if (same == symbols_.end()) {
      symbols_.push_back(error);
    } else {
      same->value |= error.value;
    }
  }
  return decode(symbols_);
}

double seconds_to_decode(const Code& code, double errors) {
  const double t = code.corrects;
  const double search = std::min<double>(code.symbols(), 2 * t * code.field_bits);
  const double steps = is_algebraic(code) ? t * (2 * errors + 3 * t + search) : 0;
  return 1e-9 * (20 + 5 * errors + 2 * steps);
}

}  // namespace upsetmc::kernels::code
