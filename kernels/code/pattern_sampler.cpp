#include "kernels/code/pattern_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::kernels::code {
namespace {

/// The binomial law from `least` to `most` wrong bits, up to where a draw could not reach.
Stratum binomial_stratum(std::uint32_t bits, double rate, std::uint32_t least, std::uint32_t most) {
  constexpr double negligible_log = -50;
  std::vector<double> logs;
  double log_chance = bits * std::log1p(-rate);
  double peak = -never;
  for (std::uint32_t wrong = 0; wrong <= most; ++wrong) {
    if (wrong >= least) {
      if (log_chance < peak + negligible_log) break;
      logs.push_back(log_chance);
      peak = std::max(peak, log_chance);
    }
    log_chance += std::log(rate / (1 - rate) * (bits - wrong) / (wrong + 1));
  }
  Stratum stratum{.least_bits = least};
  double sum = 0;
  for (const double log : logs) stratum.cumulative.push_back(sum += std::exp(log - peak));
  for (double& share : stratum.cumulative) share /= sum;
  stratum.probability = std::min(1.0, std::exp(peak) * sum);
  return stratum;
}

}  // namespace

std::vector<Stratum> strata(const Code& code, const ErrorLaw& law) {
  if (law.kind == ErrorLaw::Kind::random_word) return {Stratum()};
  if (law.kind != ErrorLaw::Kind::bit_error_rate) {
    const bool in_chip = law.kind == ErrorLaw::Kind::one_chip;
    const std::uint32_t most = in_chip ? law.count / code.symbol_bits : law.count;
    const bool may_span_chips = code.chip_symbols != 0 && !in_chip && most > 1;
    return {{1, most <= code.corrects && !may_span_chips, most <= code.detects}};
  }
  const std::uint32_t sure = code.chip_symbols != 0 ? std::min(code.corrects, 1U) : code.corrects;
  std::vector<Stratum> all;
  std::uint32_t least = 0;
  for (const std::uint32_t most : {sure, code.detects, code.word_bits()}) {
    if (most < least) continue;
    all.push_back(binomial_stratum(code.word_bits(), law.rate, least, most));
    all.back().surely_corrected = most <= sure;
    all.back().surely_not_silent = most <= code.detects;
    least = most + 1;
  }
  return all;
}

PatternSampler::PatternSampler(const Code& code, const ErrorLaw& law)
    : decoder_(code), law_(law), strata_(strata(code, law)), taken_(code.word_bits()) {}

void PatternSampler::draw_positions(Draws& draws, std::size_t count, std::uint32_t bound) {
  positions_.clear();
  while (positions_.size() < count) {
    const auto position = static_cast<std::uint32_t>(draws.below(bound));
    if (taken_[position] == 0) positions_.push_back(position);
    taken_[position] = 1;
  }
  for (const std::uint32_t position : positions_) taken_[position] = 0;
}

void PatternSampler::draw_values(Draws& draws, std::uint32_t first_symbol, std::uint32_t symbols) {
  for (std::uint32_t symbol = first_symbol; symbol < first_symbol + symbols; ++symbol) {
    const auto value =
        static_cast<std::uint32_t>(draws.bits() >> (64 - decoder_.code().symbol_bits));
    if (value != 0) errors_.push_back({symbol, value});
  }
}

Outcome PatternSampler::trial(Draws& draws, const Stratum& stratum) {
  const Code& code = decoder_.code();
  errors_.clear();
  switch (law_.kind) {
    case ErrorLaw::Kind::bit_error_rate: {
      const auto place = std::ranges::lower_bound(stratum.cumulative, draws.uniform());
      draw_positions(draws, stratum.least_bits + (place - stratum.cumulative.begin()),
                     code.word_bits());
      return decoder_.decode_bits(positions_);
    }
    case ErrorLaw::Kind::wrong_symbols:
      draw_positions(draws, law_.count, code.symbols());
      for (const std::uint32_t position : positions_) {
        const std::uint32_t values = (1U << code.symbol_bits) - 1;
        errors_.push_back(
            {position, values == 1 ? 1 : 1 + static_cast<std::uint32_t>(draws.below(values))});
      }
      break;
    case ErrorLaw::Kind::random_word:
      draw_values(draws, 0, code.symbols());
      break;
    case ErrorLaw::Kind::one_chip: {
      const std::uint32_t symbols = law_.count / code.symbol_bits;
      const auto chip = static_cast<std::uint32_t>(draws.below(code.symbols() / symbols));
      while (errors_.empty()) draw_values(draws, chip * symbols, symbols);
      break;
    }
  }
  return decoder_.decode(errors_);
}

void PatternSampler::operator()(const Block& block, Tally& tally) {
  Draws draws(block.stream);
  std::size_t stratum = block.first_trial % strata_.size();
  for (std::uint64_t done = 0; done < block.trials; ++done) {
    tally.add_count(outcome_counter(stratum, trial(draws, strata_[stratum])));
    if (++stratum == strata_.size()) stratum = 0;
  }
  tally.trials += block.trials;
}

}  // namespace upsetmc::kernels::code
