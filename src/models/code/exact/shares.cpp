#include "models/code/exact/shares.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <utility>

#include "kernels/code/linear_span.hpp"
#include "models/code/exact/dual_spectrum.hpp"
#include "models/code/exact/patterns.hpp"

namespace upsetmc::code {
namespace {

using kernels::code::Code;
using kernels::code::Family;
using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

Integer binomial(std::uint32_t n, std::uint32_t k) {
  if (k > n) return 0;
  Integer ways = 1;
  for (std::uint32_t i = 0; i < std::min(k, n - k); ++i) ways = ways * (n - i) / (i + 1);
  return ways;
}

Integer two_to(std::uint32_t exponent) { return Integer(1) << exponent; }

double ratio(const Integer& part, const Integer& whole) {
  if (part == 0) return 0;
  const auto excess = [](const Integer& n) { return std::max(static_cast<int>(msb(n)) - 62, 0); };
  const auto top = [&](const Integer& n) {
    return static_cast<double>(static_cast<std::uint64_t>(n >> excess(n)));
  };
  return std::ldexp(top(part) / top(whole), excess(part) - excess(whole));
}

/// Numbers of patterns. Those that are `accepted` raise no flag.
struct Counts {
  Integer patterns, accepted, corrected, undetected;

  Shares shares() const {
    return {ratio(corrected, patterns), ratio(patterns - accepted, patterns),
            ratio(accepted - corrected - undetected, patterns), ratio(undetected, patterns)};
  }
  Counted counted() const {
    return {shares(),
            {{patterns.str(), corrected.str(), (patterns - accepted).str(),
              (accepted - corrected - undetected).str(), undetected.str()}}};
  }
};

/// The Krawtchouk polynomials at one point j, degree after degree: K_w(j) is the sum of a character
/// of weight j over the patterns of w wrong symbols.
class Krawtchouk {
 public:
  Krawtchouk(std::uint32_t length, std::uint32_t symbol_bits, std::uint32_t point)
      : n_(length), q_(std::int64_t{1} << symbol_bits), j_(point) {}

  const Integer& value() const { return value_; }
  void advance() {
    Integer next = value_ * ((q_ - 1) * (n_ - w_) + w_ - q_ * j_);
    next -= previous_ * ((q_ - 1) * (n_ - w_ + 1));
    previous_ = std::exchange(value_, next / ++w_);
  }

 private:
  std::int64_t n_, q_, j_, w_ = 0;
  Integer previous_ = 0, value_ = 1;
};

/// The sets of `weight` symbols that the decoder is willing to change.
Integer correctable_places(const Code& code, std::uint32_t weight) {
  if (weight > code.corrects) return 0;
  if (weight == 0 || code.chip_symbols == 0) return binomial(code.symbols(), weight);
  return binomial(code.chip_symbols, weight) * (code.symbols() / code.chip_symbols);
}

Integer wrong_values(const Code& code, std::uint32_t symbols) {
  return pow(two_to(code.symbol_bits) - 1, symbols);
}

Integer correctable_patterns(const Code& code) {
  Integer patterns = 0;
  for (std::uint32_t weight = 0; weight <= code.corrects; ++weight) {
    patterns += correctable_places(code, weight) * wrong_values(code, weight);
  }
  return patterns;
}

/// Entry s is the number of ways for some wrong bits to fill s given symbols, each with one or
/// more.
std::vector<Integer> ways_to_fill(std::uint32_t symbol_bits, std::uint32_t bits,
                                  std::uint32_t most_symbols) {
  // Inclusion and exclusion, as the forward differences of C(s b, bits) at s = 0.
  std::vector<Integer> ways;
  for (std::uint32_t s = 0; s <= most_symbols; ++s) ways.push_back(binomial(s * symbol_bits, bits));
  for (std::uint32_t order = 1; order <= most_symbols; ++order) {
    for (std::uint32_t s = most_symbols; s >= order; --s) ways[s] -= ways[s - 1];
  }
  return ways;
}

Integer corrected_of_bits(const Code& code, std::uint32_t bits) {
  if (bits > code.corrects * code.symbol_bits) return 0;
  const std::vector<Integer> ways = ways_to_fill(code.symbol_bits, bits, code.corrects);
  Integer corrected = 0;
  for (std::uint32_t s = 0; s < ways.size(); ++s)
    corrected += ways[s] * correctable_places(code, s);
  return corrected;
}

/// By MacWilliams' identity, the patterns of weight w whose syndrome is that of e number
/// 2^-r times the sum over u of (-1)^(u.e) K_w(|u|).
std::vector<Counts> counts_from_dual(const Code& code, const DualSpectrum& dual,
                                     std::uint32_t most) {
  std::vector<Counts> counts(most + 1);
  for (const DualSpectrum::Line& line : dual.lines) {
    Krawtchouk sum(code.word_bits(), 1, line.weight);
    for (Counts& of_weight : counts) {
      if (line.weight == 0) of_weight.patterns = sum.value();
      of_weight.accepted += sum.value() * line.correctable;
      of_weight.undetected += sum.value() * line.words;
      sum.advance();
    }
  }
  for (std::uint32_t weight = 0; weight <= most; ++weight) {
    Counts& of_weight = counts[weight];
    of_weight.accepted >>= dual.rows;
    of_weight.undetected >>= dual.rows;
    of_weight.corrected = corrected_of_bits(code, weight);
    if (code.corrects_odd_syndromes && weight % 2 == 1) of_weight.accepted = of_weight.patterns;
  }
  counts[0].undetected = 0;
  return counts;
}

/// The same identity by wrong symbols. The dual of a Reed-Solomon code is maximum distance
/// separable too, so its weights are known, and all sets of positions of one size are alike.
std::vector<Counts> reed_solomon_counts(const Code& code, std::uint32_t most) {
  const std::uint32_t n = code.symbols(), k = code.data_bits / code.symbol_bits;
  std::vector<Counts> counts(most + 1);
  // Sums are held times this, so that the share of places that may be corrected is whole.
  Integer scale = 1;
  for (std::uint32_t s = 0; s < code.corrects; ++s) scale *= n - s;
  for (std::uint32_t j = 0; j <= n; j = std::max(j, k) + 1) {
    Integer words = j == 0 ? 1 : 0;
    for (std::uint32_t i = 0; i + k < j; ++i) {
      const Integer term = binomial(j, i) * (two_to((j - k - i) * code.symbol_bits) - 1);
      words += i % 2 == 0 ? term : -term;
    }
    words *= binomial(n, j);
    Integer correctable = 0;
    Krawtchouk over_corrections(n, code.symbol_bits, j), sum(n, code.symbol_bits, j);
    for (std::uint32_t s = 0; s <= code.corrects; ++s, over_corrections.advance()) {
      correctable +=
          over_corrections.value() * (scale / binomial(n, s)) * correctable_places(code, s);
    }
    correctable *= words;
    for (Counts& of_weight : counts) {
      if (j == 0) of_weight.patterns = sum.value();
      of_weight.accepted += sum.value() * correctable;
      of_weight.undetected += sum.value() * words;
      sum.advance();
    }
  }
  for (std::uint32_t weight = 0; weight <= most; ++weight) {
    Counts& of_weight = counts[weight];
    of_weight.accepted = of_weight.accepted / scale >> code.check_bits;
    of_weight.undetected >>= code.check_bits;
    of_weight.corrected = correctable_places(code, weight) * wrong_values(code, weight);
  }
  counts[0].undetected = 0;
  return counts;
}

Counts tmr_counts(const Code& code, std::uint32_t weight) {
  const Integer patterns = binomial(code.word_bits(), weight);
  return {patterns, patterns, binomial(code.data_bits, weight) * pow(Integer(3), weight),
          weight % 3 == 0 && weight > 0 ? binomial(code.data_bits, weight / 3) : 0};
}

/// For a binary code whose words of each allowed weight are as dense as in a random code.
Shares typical_binary_shares(const Code& code, std::uint32_t weight) {
  const std::uint32_t n = code.word_bits();
  const Integer patterns = binomial(n, weight);
  const Integer corrected = correctable_places(code, weight);
  Shares shares{ratio(corrected, patterns), ratio(patterns - corrected, patterns)};
  if (weight <= code.detects) return shares;
  shares.exact = false;
  const Integer syndromes = two_to(code.check_bits - (code.has_parity ? 1 : 0));
  for (std::uint32_t changed = 0; changed <= code.corrects; ++changed) {
    if (code.has_parity && (weight + changed) % 2 == 1) continue;
    // The share of these changes that lead to a weight of at least the code's distance.
    long double far_enough = 0;
    for (std::uint32_t removed = 0; removed <= changed; ++removed) {
      if (weight + changed <= code.corrects + code.detects + 2 * removed) break;
      far_enough += ways_to_choose(weight, removed) / ways_to_choose(n, changed) *
                    ways_to_choose(n - weight, changed - removed);
    }
    (changed == 0 ? shares.undetected : shares.miscorrected) +=
        static_cast<double>(far_enough) * ratio(correctable_places(code, changed), syndromes);
  }
  if (code.corrects_odd_syndromes && weight % 2 == 1) shares.miscorrected = 1;
  shares.miscorrected = std::min(shares.miscorrected, 1 - shares.undetected);
  shares.detected = 1 - shares.undetected - shares.miscorrected;
  return shares;
}

/// Takes a symbol with wrong bits to be equally likely to have any wrong value.
std::vector<Shares> typical_symbol_shares(const Code& code, std::uint32_t most) {
  const std::uint32_t n = code.symbols(), width = code.symbol_bits;
  const std::vector<Shares> by_symbols = shares_by_wrong_symbols(code, most);
  std::vector<double> symbols_hit(by_symbols.size() + 1);
  symbols_hit[0] = 1;
  std::vector<Shares> by_bits(most + 1);
  for (std::uint32_t bits = 0; bits <= most; ++bits) {
    Shares& shares = by_bits[bits];
    shares.exact = bits <= code.detects;
    for (std::size_t hit = std::min(bits, n) + 1; hit-- > 0;) {
      const double chance = symbols_hit[hit];
      shares.corrected += chance * by_symbols[hit].corrected;
      shares.detected += chance * by_symbols[hit].detected;
      shares.miscorrected += chance * by_symbols[hit].miscorrected;
      shares.undetected += chance * by_symbols[hit].undetected;
      if (chance == 0 || bits == most) continue;
      const double right_bits = code.word_bits() - bits;
      symbols_hit[hit + 1] += chance * static_cast<double>((n - hit) * width) / right_bits;
      symbols_hit[hit] = chance * static_cast<double>(hit * width - bits) / right_bits;
    }
  }
  return by_bits;
}

/// All sets of positions of one size are alike, so a chip has its share of each weight's counts.
Counts reed_solomon_chip_counts(const Code& code, std::uint32_t chip_symbols) {
  const std::uint32_t n = code.symbols();
  const std::vector<Counts> by_weight = reed_solomon_counts(code, chip_symbols);
  Counts counts;
  for (std::uint32_t weight = 1; weight <= chip_symbols; ++weight) {
    const Integer places = binomial(chip_symbols, weight) * (n / chip_symbols);
    for (const auto part :
         {&Counts::patterns, &Counts::accepted, &Counts::corrected, &Counts::undetected}) {
      counts.*part += by_weight[weight].*part * places / binomial(n, weight);
    }
  }
  return counts;
}

/// Each syndrome in the span of a chip's columns comes from the same number of its patterns.
Counts chip_counts_from_columns(const Code& code, const kernels::code::Columns& columns,
                                std::uint32_t chip_bits) {
  Counts counts;
  for (std::uint32_t first = 0; first < columns.size(); first += chip_bits) {
    kernels::code::LinearSpan span;
    for (std::uint32_t bit = first; bit < first + chip_bits; ++bit) span.add(columns[bit]);
    std::uint64_t reached = 0;
    for_each_correctable(code, columns, [&](std::uint64_t syndrome, std::uint32_t weight) {
      const bool counted_below = code.corrects_odd_syndromes && weight % 2 == 1;
      reached += !counted_below && span.contains(syndrome) ? 1 : 0;
    });
    const Integer each = two_to(chip_bits - span.rank());
    counts.patterns += two_to(chip_bits) - 1;
    counts.accepted += each * reached - 1;
    if (code.corrects_odd_syndromes) counts.accepted += two_to(chip_bits - 1);
    counts.undetected += each - 1;
    for (std::uint32_t weight = 1; weight <= code.corrects; ++weight) {
      counts.corrected +=
          binomial(chip_bits / code.symbol_bits, weight) * wrong_values(code, weight);
    }
  }
  return counts;
}

}  // namespace

std::vector<Shares> shares_by_wrong_bits(const Code& code, std::uint32_t most_weight) {
  const std::uint32_t most = std::min(most_weight, code.word_bits());
  std::vector<Shares> shares;
  if (const auto dual = dual_spectrum(code)) {
    for (const Counts& counts : counts_from_dual(code, *dual, most)) {
      shares.push_back(counts.shares());
    }
    return shares;
  }
  if (code.family == Family::reed_solomon) return typical_symbol_shares(code, most);
  for (std::uint32_t weight = 0; weight <= most; ++weight) {
    shares.push_back(code.family == Family::tmr ? tmr_counts(code, weight).shares()
                                                : typical_binary_shares(code, weight));
  }
  return shares;
}

std::vector<Shares> shares_by_wrong_symbols(const Code& code, std::uint32_t most_weight) {
  if (code.symbol_bits == 1) return shares_by_wrong_bits(code, most_weight);
  std::vector<Shares> shares;
  for (const Counts& counts : reed_solomon_counts(code, std::min(most_weight, code.symbols()))) {
    shares.push_back(counts.shares());
  }
  return shares;
}

Counted count_wrong_symbols(const Code& code, std::uint32_t weight) {
  if (code.family == Family::tmr) return tmr_counts(code, weight).counted();
  if (code.family == Family::reed_solomon)
    return reed_solomon_counts(code, weight).back().counted();
  if (const auto dual = dual_spectrum(code)) {
    return counts_from_dual(code, *dual, weight).back().counted();
  }
  return {typical_binary_shares(code, weight)};
}

Counted count_random_words(const Code& code) {
  const Integer codewords = two_to(code.data_bits);
  Counts counts{two_to(code.word_bits()), 0, 0, codewords - 1};
  counts.corrected =
      code.family == Family::tmr ? two_to(code.check_bits) : correctable_patterns(code);
  Integer syndromes = counts.corrected;
  if (code.corrects_odd_syndromes) {
    syndromes += two_to(code.check_bits - 1);
    for (std::uint32_t odd = 1; odd <= code.corrects; odd += 2) {
      syndromes -= correctable_places(code, odd);
    }
  }
  counts.accepted = syndromes * codewords;
  return counts.counted();
}

std::optional<Counted> count_chip_faults(const Code& code, std::uint32_t chip_bits) {
  constexpr std::uint64_t most_visits = 100'000'000;
  const std::uint32_t chips = code.word_bits() / chip_bits;
  const std::uint32_t chip_symbols = chip_bits / code.symbol_bits;
  if (chip_symbols <= (code.family == Family::tmr ? code.data_bits : code.corrects)) {
    const Integer patterns = (two_to(chip_bits) - 1) * chips;
    return Counts{patterns, patterns, patterns, 0}.counted();
  }
  if (code.family == Family::reed_solomon && code.chip_symbols == 0) {
    return reed_solomon_chip_counts(code, chip_symbols).counted();
  }
  const kernels::code::Columns columns = kernels::code::parity_check(code);
  if (columns.empty() || correctable_patterns(code) * chips > most_visits) return std::nullopt;
  return chip_counts_from_columns(code, columns, chip_bits).counted();
}

}  // namespace upsetmc::code
