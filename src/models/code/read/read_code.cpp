#include "models/code/read/read_code.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "models/code/exact/patterns.hpp"
#include "models/code/read/matrix.hpp"

namespace upsetmc::code {
namespace {

namespace kernel = kernels::code;

std::uint32_t small_count(const study::Value& value, std::uint32_t least, std::uint32_t most) {
  return static_cast<std::uint32_t>(value.count(least, most));
}

/// A key that must be given unless it has a default.
study::Value needed(const study::Table& table, std::string_view key, std::string_view by_default,
                    std::string_view example) {
  return by_default.empty() ? table.at(key, example) : table.get(key, std::string(by_default));
}

void check_implied(const std::optional<study::Value>& given, std::string_view key,
                   std::uint32_t implied) {
  if (given && given->count() != implied) {
    given->refuse(fmt::format("the code that is named has {} = {}", key, implied),
                  fmt::format("remove {}, or name another code", key));
  }
}

/// Whether `detects` asks for an overall parity bit.
bool is_extended(const study::Table& table, std::uint32_t corrects, bool by_default) {
  const auto detects = table.find("detects");
  return detects ? detects->count(corrects, corrects + 1) > corrects : by_default;
}

kernel::Code read_reed_solomon(const study::Table& table,
                               const std::optional<study::Value>& data_bits,
                               const Defaults& defaults) {
  const study::Value width = table.get("symbol_bits", std::string(defaults.symbol_bits));
  const std::uint32_t symbol_bits = small_count(width, 2, kernel::most_symbol_bits);
  std::uint32_t data_symbols = 0;
  if (table.find("data_symbols") || !data_bits) {
    data_symbols = small_count(needed(table, "data_symbols", defaults.data_symbols, "16"), 1,
                               kernel::most_data_bits / symbol_bits);
  } else {
    const std::uint32_t bits = small_count(*data_bits, 1, kernel::most_data_bits);
    if (bits % symbol_bits != 0) {
      data_bits->refuse(fmt::format("{} bits are no whole number of symbols", bits),
                        fmt::format("give a multiple of {}", symbol_bits));
    }
    data_symbols = bits / symbol_bits;
  }
  const std::uint32_t checks = small_count(
      needed(table, "check_symbols", defaults.check_symbols, "2"), 1, 2 * kernel::most_corrected);
  if ((data_symbols + checks) >> symbol_bits != 0) {
    width.refuse(fmt::format("a Reed-Solomon word of {}-bit symbols holds at most {} of them, "
                             "and this one has {}",
                             symbol_bits, (1U << symbol_bits) - 1, data_symbols + checks),
                 "give wider symbols or a shorter word");
  }
  const study::Value corrects = table.get("corrects", std::to_string(checks / 2));
  if (corrects.count() > checks / 2) {
    corrects.refuse("correcting a symbol takes two check symbols",
                    fmt::format("give at most {}, or more check_symbols", checks / 2));
  }
  return kernel::reed_solomon(symbol_bits, data_symbols, checks, small_count(corrects, 0, checks));
}

kernel::Code read_named(const study::Table& table, const std::optional<study::Value>& data_bits,
                        const Defaults& defaults) {
  enum Name { none, parity, sec, secded, dec, dected, hamming, hsiao, bounded, bch, rs, tmr };
  const auto name =
      static_cast<Name>(needed(table, "code", defaults.code, "\"hsiao\", or give parity_check")
                            .choice({"none", "parity", "sec", "secded", "dec", "dected", "hamming",
                                     "hsiao", "sec-bounded", "bch", "reed-solomon", "tmr"}));
  if (name == rs) return read_reed_solomon(table, data_bits, defaults);
  const std::uint32_t bits =
      small_count(data_bits ? *data_bits : needed(table, "data_bits", defaults.data_bits, "64"), 1,
                  kernel::most_data_bits);
  switch (name) {
    case sec:
    case secded:
      return kernel::hamming(bits, name == secded);
    case hamming:
      return kernel::hamming(bits, is_extended(table, 1, true));
    case hsiao:
      return kernel::hsiao(bits);
    case bounded:
      return kernel::bounded_hamming(bits);
    case tmr:
      return kernel::tmr(bits);
    case bch: {
      const std::uint32_t corrects =
          small_count(table.at("corrects", "2"), 1, kernel::most_corrected);
      return kernel::bch(bits, corrects, is_extended(table, corrects, false));
    }
    default:
      return kernel::bch(bits, name >= dec ? 2 : 0, name == parity || name == dected);
  }
}

/// "bit 3", "bits 0 and 5".
std::string named_bits(std::span<const std::uint32_t> bits) {
  std::vector<std::string> names;
  for (const std::uint32_t bit : bits) names.push_back(std::to_string(bit));
  return (bits.size() == 1 ? "bit " : "bits ") + listed(names);
}

/// Refuses a claim that takes a greater distance than the matrix is known to have.
void check_claim(const study::Value& claim, std::uint32_t corrects, std::uint32_t detects,
                 const LightCodeword& lightest) {
  if (corrects + detects < lightest.distance) return;
  if (lightest.bits.empty()) {
    claim.refuse("the matrix has too many patterns of that weight for the claim to be checked",
                 fmt::format("keep corrects + detects below {}", lightest.distance));
  }
  const std::span bits(lightest.bits);
  const std::size_t taken_for = std::min<std::size_t>(corrects, bits.size() / 2);
  claim.refuse(
      fmt::format("the matrix cannot do that: an error in {} has the same syndrome as {}, "
                  "counting columns from 0",
                  named_bits(bits.subspan(taken_for)),
                  taken_for == 0 ? "no error" : "one in " + named_bits(bits.first(taken_for))),
      fmt::format("correct the matrix, or claim less: its distance is {}", lightest.distance));
}

kernel::Code read_matrix(const study::Table& table, const study::Value& path, model::Input& input) {
  constexpr double most_correctable = 3e6;
  if (const auto name = table.find("code")) {
    name->refuse("parity_check is given too", "keep one of the two");
  }
  const auto file = path.file();
  kernel::Code code =
      *input.cached<kernel::Code>("matrix " + file->digest, [&] { return parse_matrix(*file); });
  const auto lightest = input.cached<LightCodeword>(
      "distance " + file->digest, [&] { return lightest_codeword(*code.matrix); });
  const study::Value corrects =
      lightest->bits.empty() ? table.at("corrects", "1")
                             : table.get("corrects", std::to_string((lightest->distance - 1) / 2));
  code.corrects = small_count(corrects, 0, kernel::most_corrected);
  check_claim(corrects, code.corrects, code.corrects, *lightest);
  if (ways_to_choose(code.word_bits(), code.corrects) > most_correctable) {
    corrects.refuse("the decoder's table would pass the limit of 3,000,000 patterns",
                    "correct fewer bits, or use code = \"bch\"");
  }
  code.detects = lightest->distance - 1 - code.corrects;
  if (const auto detects = table.find("detects")) {
    check_claim(*detects, code.corrects, small_count(*detects, code.corrects, code.word_bits()),
                *lightest);
  }
  return code;
}

}  // namespace

bool names_code(const study::Table& table) {
  return table.find("code") || table.find("parity_check");
}

kernel::Code read_code(const study::Table& table, model::Input& input,
                       const std::optional<study::Value>& outer_data_bits,
                       const Defaults& defaults) {
  const auto data_bits = outer_data_bits ? outer_data_bits : table.find("data_bits");
  const auto path = table.find("parity_check");
  kernel::Code code =
      path ? read_matrix(table, *path, input) : read_named(table, data_bits, defaults);
  check_implied(data_bits, "data_bits", code.data_bits);
  check_implied(table.find("check_bits"), "check_bits", code.check_bits);
  check_implied(table.find("corrects"), "corrects", code.corrects);
  if (!path) check_implied(table.find("detects"), "detects", code.detects);
  if (const auto odd = table.find("correct_odd_syndromes"); odd && odd->flag()) {
    if (!code.has_parity || code.corrects % 2 == 0) {
      odd->refuse("this code's odd syndromes do not stand for the errors that it corrects",
                  "remove the key, or use a SEC-DED code such as \"hsiao\"");
    }
    code.corrects_odd_syndromes = true;
    code.detects = std::min(code.detects, code.corrects + 1);
  }
  return code;
}

std::string code_name(const kernel::Code& code) {
  const std::string size =
      fmt::format("({},{})", code.symbols(), code.data_bits / code.symbol_bits);
  switch (code.family) {
    case kernel::Family::hamming:
      return (code.has_parity ? "extended Hamming " : "Hamming ") + size;
    case kernel::Family::bounded_hamming:
      return "bounded Hamming " + size;
    case kernel::Family::hsiao:
      return "Hsiao " + size;
    case kernel::Family::bch:
      if (code.corrects == 0) return (code.has_parity ? "parity " : "no code ") + size;
      return (code.has_parity ? "extended BCH " : "BCH ") + size;
    case kernel::Family::reed_solomon:
      return fmt::format("Reed-Solomon {} of {}-bit symbols", size, code.symbol_bits);
    case kernel::Family::tmr:
      return "TMR " + size;
    case kernel::Family::matrix:
      break;
  }
  return "parity-check matrix " + size;
}

}  // namespace upsetmc::code
