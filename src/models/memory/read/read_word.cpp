#include "models/memory/read/read_word.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/code/exact/shares.hpp"
#include "models/code/read/read_code.hpp"

namespace upsetmc::memory {
namespace {

using kernels::code::Code;
using kernels::code::Family;
using kernels::code::most_corrected;
using kernels::code::most_data_bits;

/// Of an extended BCH code at its longest. Over the field of 2^m elements, a word has up to
/// 2^m - 1 bits, and m check each correction.
std::uint32_t extended_check_bits(std::uint32_t data_bits, std::uint32_t corrects) {
  std::uint32_t m = 1;
  while ((std::uint64_t{1} << m) - 1 < data_bits + std::uint64_t{m} * corrects) ++m;
  return m * corrects + 1;
}

/// False if the Hamming or Singleton bound shows that no such code exists.
bool code_can_exist(const Region& region, std::uint32_t check_bits) {
  long double patterns = 1;
  long double of_weight = 1;
  for (std::uint32_t weight = 1; weight <= region.corrects; ++weight) {
    of_weight = of_weight * (region.word_bits + 1 - weight) / weight;
    patterns += of_weight;
  }
  return region.detects + region.corrects <= check_bits && std::log2(patterns) <= check_bits + 1e-9;
}

void read_spelled_out(const RegionKeys& keys, model::Input& input, Region& region,
                      Design::Label& label) {
  const auto read_count = [](const study::Value& value, std::uint64_t least, std::uint64_t most) {
    return static_cast<std::uint32_t>(value.count(least, most));
  };
  constexpr std::uint32_t widest_word = 2 * most_data_bits;
  label.data_bits = read_count(keys.at("data_bits", "64"), 1, most_data_bits);
  const std::uint32_t check_bits = read_count(
      keys.at("check_bits", "7, or name the code: code = \"secded\""), 0, most_data_bits);
  // A region that departs from a named code must say all of its own.
  const bool stated = keys.find("corrects") || code::names_code(keys.shared);
  const study::Value corrects = stated ? keys.at("corrects", "1") : keys.own.get("corrects", "1");
  region.word_bits = label.data_bits + check_bits;
  region.corrects = std::min(read_count(corrects, 0, widest_word), region.word_bits);
  if (region.corrects > most_corrected && region.can_fail()) {
    corrects.refuse(fmt::format("{} is too large", region.corrects),
                    fmt::format("give a whole number from 0 to the limit of {}", most_corrected));
  }
  if (const auto detects = keys.find("detects")) {
    region.detects = read_count(*detects, region.corrects, widest_word);
  } else {
    const bool extended = check_bits >= extended_check_bits(label.data_bits, region.corrects);
    region.detects = region.corrects + (extended ? 1 : 0);
  }
  if (!region.can_fail() || !code_can_exist(region, check_bits)) {
    input.warn(corrects.origin(),
               fmt::format("no code of {} data bits and {} check bits corrects {} and detects {}; "
                           "the memory is modelled as given",
                           label.data_bits, check_bits, region.corrects, region.detects));
  }
}

SilentShare silent_share_of(const Code& code) {
  if (code.corrects < code.detects) return {0, true};
  if (code.family == Family::tmr || code.check_bits == 0) return {1, true};
  const code::Shares shares = code::shares_by_wrong_bits(code, code.corrects + 1).back();
  // A word of symbols may also fail with several wrong bits in one of them.
  return {shares.silent() / shares.failed(), shares.exact && code.symbol_bits == 1};
}

void read_named(const RegionKeys& keys, const study::Table& table, model::Input& input,
                Region& region, Design::Label& label) {
  const bool sizes_itself = keys.departure({"data_symbols", "parity_check"}).has_value();
  const auto data_bits = sizes_itself ? keys.own.find("data_bits") : keys.find("data_bits");
  const Code code = code::read_code(table, input, data_bits);
  // The width that follows from the code is shown among the settings, where [fit] looks for it.
  if (!data_bits) keys.own.get("data_bits", std::to_string(code.data_bits)).count();
  region.word_bits = code.word_bits();
  region.corrects = code.corrects;
  region.detects = code.detects;
  region.symbol_bits = code.symbol_bits;
  region.voted = code.family == Family::tmr;
  region.code = code;
  label.data_bits = code.data_bits;
  label.code_name = code::code_name(code);
  const std::string key =
      fmt::format("silent share of {}, {} {} {} {}", label.code_name, code.corrects, code.detects,
                  code.corrects_odd_syndromes, fmt::ptr(code.matrix.get()));
  label.silent_share = *input.cached<std::shared_future<SilentShare>>(
      key, [&] { return std::async(std::launch::deferred, silent_share_of, code).share(); });
}

}  // namespace

void read_word(const RegionKeys& keys, model::Input& input, Region& region, Design::Label& label) {
  if (code::names_code(keys.own)) return read_named(keys, keys.own, input, region, label);
  if (code::names_code(keys.shared) && !keys.departure({"check_bits", "corrects", "detects"})) {
    return read_named(keys, keys.shared, input, region, label);
  }
  read_spelled_out(keys, input, region, label);
}

}  // namespace upsetmc::memory
