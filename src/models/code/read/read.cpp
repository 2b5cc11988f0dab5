#include "models/code/read/read.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "models/code/read/read_code.hpp"

namespace upsetmc::code {
namespace {

using LawKind = kernels::code::ErrorLaw::Kind;

constexpr std::uint32_t widest_chip = 256;
constexpr std::uint32_t longest_random_word = 1U << 16U;

std::uint32_t read_chip_width(const study::Table& table, const kernels::code::Code& code) {
  const study::Value value = table.at("chip_width", "4");
  const auto width = static_cast<std::uint32_t>(value.count(1, widest_chip));
  if (code.word_bits() % width != 0 || width % code.symbol_bits != 0) {
    value.refuse(fmt::format("{} cannot be cut into chips of {} bits", code_name(code), width),
                 code.symbol_bits == 1 ? fmt::format("give a divisor of {}", code.word_bits())
                                       : fmt::format("give a multiple of {} that divides {}",
                                                     code.symbol_bits, code.word_bits()));
  }
  return width;
}

void read_chip_rule(const study::Table& table, kernels::code::Code& code) {
  const auto rule = table.find("correct_one_chip");
  if (!rule || !rule->flag()) return;
  if (code.family == kernels::code::Family::tmr) {
    rule->refuse("a voter raises no flag", "remove the key, or use another code");
  }
  code.chip_symbols = read_chip_width(table, code) / code.symbol_bits;
}

kernels::code::ErrorLaw read_law(const study::Table& table, const kernels::code::Code& code) {
  if (const auto rate = table.find("bit_error_rate")) {
    if (table.find("errors")) rate->refuse("errors is given too", "keep one of the two");
    const double most = std::min(0.5, 0.5 * most_errors / code.word_bits());
    const double given = rate->positive(study::Dimension::number);
    if (given > most) {
      rate->refuse(fmt::format("a word may expect at most {} wrong bits, and half of its bits",
                               most_errors / 2),
                   fmt::format("give at most the limit of {}", readable_number(most)));
    }
    return {LawKind::bit_error_rate, 0, given};
  }
  const study::Value errors = table.at("errors", "3, or give bit_error_rate");
  if (errors.is_word("chip")) return {LawKind::one_chip, read_chip_width(table, code)};
  if (!errors.is_word("any")) {
    return {LawKind::wrong_symbols,
            static_cast<std::uint32_t>(errors.count(1, std::min(code.symbols(), most_errors)))};
  }
  if (code.word_bits() > longest_random_word) {
    errors.refuse("a random word may have at most the limit of 65,536 bits",
                  "give a number of errors, or a shorter word");
  }
  return {LawKind::random_word};
}

}  // namespace

Design read_design(model::Input& input) {
  const study::Table table = input.model().table(
      {UPSETMC_CODE_KEYS, "correct_one_chip", "chip_width", "errors", "bit_error_rate"});
  kernels::code::Code code = read_code(table, input);
  read_chip_rule(table, code);
  // A matrix is cached too, so its address names it for as long as this key lives.
  const std::string key = fmt::format("shares of {} {} {} {} {}", code_name(code), code.corrects,
                                      code.corrects_odd_syndromes, code.chip_symbols,
                                      static_cast<const void*>(code.matrix.get()));
  return {code, read_law(table, code),
          input.cached<WeightShares>(key, [&] { return WeightShares(code); })};
}

}  // namespace upsetmc::code
