#include "kernels/memory/decoders.hpp"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <numeric>

namespace upsetmc::kernels::memory {
namespace {

double patterns_of(std::uint32_t bits, std::uint32_t weight) {
  double ways = 1;
  for (std::uint32_t i = 0; i < weight; ++i) ways = ways * (bits - i) / (i + 1);
  return ways;
}

/// A short BCH code decodes to the same words by a table as by algebra, and several times faster.
code::Code quickest_form(code::Code code) {
  if (code.family == code::Family::bch && code.check_bits <= code::most_matrix_rows &&
      patterns_of(code.word_bits(), code.corrects) < 1e5) {
    code.matrix = std::make_shared<const code::Columns>(code::parity_check(code));
    code.family = code::Family::matrix;
  }
  return code;
}

/// Steps through the ascending choices of bits below `end`. False after the last.
bool next_pattern(std::vector<std::uint32_t>& bits, std::uint32_t end) {
  for (auto bit = bits.end(); bit != bits.begin(); --end) {
    if (++*--bit < end) {
      std::iota(bit, bits.end(), *bit);
      return true;
    }
  }
  return false;
}

std::optional<double> decode_smallest_failures(const Region& region, code::Decoder& decoder) {
  std::vector<std::uint32_t> bits(region.corrects + 1);
  if (bits.size() <= region.detects) return 0;
  const double seconds = code::seconds_to_decode(decoder.code(), region.corrects + 1);
  if (patterns_of(region.word_bits, region.corrects + 1) * seconds > 0.02) return std::nullopt;
  std::iota(bits.begin(), bits.end(), 0);
  double failures = 0;
  double silent = 0;
  for (bool more = true; more; more = next_pattern(bits, region.word_bits)) {
    if (region.errors(bits) <= region.corrects) continue;
    ++failures;
    silent += code::is_silent(decoder.decode_bits(bits)) ? 1 : 0;
  }
  return silent / failures;
}

}  // namespace

Decoders::Decoders(const Memory& memory) : memory_(&memory) {
  if (!memory.has_codes()) return;
  for (const Region& region : memory.regions) {
    Part& part = parts_.emplace_back(Part{std::nullopt, 1});
    if (!region.code || region.voted || region.code->check_bits == 0) continue;
    // No table is built for a code that is sure to flag all that it meets.
    if (!memory.has_bursts() && region.corrects < region.detects) {
      part.silent_share = 0;
    } else {
      part.silent_share =
          decode_smallest_failures(region, part.decoder.emplace(quickest_form(*region.code)));
    }
  }
}

bool Decoders::silent(std::size_t region, std::span<const std::uint32_t> wrong,
                      std::uint32_t errors) {
  if (parts_.empty() || errors <= memory_->regions[region].detects) return false;
  std::optional<code::Decoder>& decoder = parts_[region].decoder;
  return !decoder || code::is_silent(decoder->decode_bits(wrong));
}

std::uint64_t Decoders::silent_among(std::size_t region, std::uint64_t count, Draws& draws) {
  if (parts_.empty() || count == 0) return 0;
  if (const std::optional<double> share = parts_[region].silent_share) {
    if (*share == 0 || *share == 1) return *share == 0 ? 0 : count;
    return static_cast<std::uint64_t>(boost::random::binomial_distribution<std::int64_t>(
        static_cast<std::int64_t>(count), *share)(draws));
  }
  const Region& own = memory_->regions[region];
  std::uint64_t found = 0;
  std::vector<std::uint32_t> bits;
  for (std::uint64_t word = 0; word < count; ++word) {
    bits.clear();
    while (bits.size() <= own.corrects) {
      const auto bit = static_cast<std::uint32_t>(draws.below(own.word_bits));
      const auto in_symbol = [&](std::uint32_t other) {
        return other / own.symbol_bits == bit / own.symbol_bits;
      };
      if (std::ranges::none_of(bits, in_symbol)) bits.push_back(bit);
    }
    found += silent(region, bits, own.corrects + 1) ? 1 : 0;
  }
  return found;
}

}  // namespace upsetmc::kernels::memory
