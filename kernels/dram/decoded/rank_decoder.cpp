#include "kernels/dram/decoded/rank_decoder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace upsetmc::kernels::dram::decoded {

using code::Error;
using code::Outcome;

RankDecoder::RankDecoder(const code::Code& code, std::uint32_t line_words,
                         std::vector<double> silent_by_weight)
    : decoder_(code),
      line_words_(line_words),
      chips_(code.chip_symbols != 0 ? code.symbols() / code.chip_symbols : 1),
      silent_by_weight_(std::move(silent_by_weight)) {}

RankDecoder::Verdict RankDecoder::judge(std::span<const Error> errors) {
  const code::Code& code = decoder_.code();
  const auto chip_of = [&](std::span<const Error> changes) {
    if (changes.empty()) return no_chip;
    return chips_ == 1 ? 0 : changes.front().position / code.chip_symbols;
  };
  if (errors.size() <= (chips_ == 1 ? code.corrects : std::min(code.corrects, 1U))) {
    return {Outcome::corrected, chip_of(errors)};
  }
  const Outcome outcome = decoder_.decode(errors);
  return {outcome, chip_of(decoder_.correction())};
}

Read RankDecoder::read(const Words& errors) {
  Read gravest = Read::good;
  for (std::size_t first = 0; first < errors.size(); first += line_words_) {
    Read line = Read::good;
    std::uint32_t corrected = no_chip;
    for (std::size_t word = first; word < first + line_words_ && line != Read::due; ++word) {
      if (errors[word].empty()) continue;
      const auto [outcome, chip] = judge(errors[word]);
      if (is_silent(outcome)) line = Read::sdc;
      if (corrected == no_chip) corrected = chip;
      if (outcome == Outcome::detected || (chip != no_chip && chip != corrected)) line = Read::due;
    }
    gravest = std::max(gravest, line);
  }
  return gravest;
}

void RankDecoder::add_verdict(std::span<const Error> errors, double probability, Odds& odds) {
  const auto [outcome, chip] = judge(errors);
  if (outcome == Outcome::detected) return;
  Passing& passing = odds[chip == no_chip ? chips_ : chip];
  (is_silent(outcome) ? passing.wrong : passing.right) += probability;
}

const RankDecoder::Odds& RankDecoder::odds_by_weight(std::size_t fair_symbols) {
  // Scaling a pattern changes nothing, so one fixed symbol may count as random too.
  const double values = 1U << decoder_.code().symbol_bits;
  double chance = std::pow(1 - 1 / values, static_cast<double>(fair_symbols));
  for (std::size_t zeros = 0; zeros <= fair_symbols; ++zeros) {
    const std::size_t weight = fixed_.size() + fair_symbols - zeros;
    if (weight <= decoder_.code().corrects) word_[0].right += chance;
    word_[0].wrong += chance * silent_by_weight_[weight];
    chance *=
        static_cast<double>(fair_symbols - zeros) / static_cast<double>(zeros + 1) / (values - 1);
  }
  return word_;
}

const RankDecoder::Odds& RankDecoder::odds_by_trying(const std::vector<Error>& fair,
                                                     int fair_bits) {
  constexpr std::size_t most_kept = 1U << 14U;
  key_ = fair;
  key_.push_back({0, 0});
  key_.insert(key_.end(), fixed_.begin(), fixed_.end());
  if (const auto known = tried_.find(key_); known != tried_.end()) return known->second;

  std::vector<Error> symbols = fixed_;
  std::vector<std::pair<std::size_t, std::uint32_t>> bits;
  for (const Error& part : fair) {
    const auto index = static_cast<std::size_t>(
        std::ranges::find(symbols, part.position, &Error::position) - symbols.begin());
    if (index == symbols.size()) symbols.push_back({part.position, 0});
    for (std::uint32_t rest = part.value; rest != 0; rest &= rest - 1) {
      bits.emplace_back(index, rest & (0 - rest));
    }
  }
  const double each = std::ldexp(1, -fair_bits);
  for (std::uint32_t step = 1;; ++step) {
    pattern_ = symbols;
    std::erase_if(pattern_, [](const Error& error) { return error.value == 0; });
    add_verdict(pattern_, each, word_);
    if (step >> fair_bits != 0) break;
    const auto [index, mask] = bits[std::countr_zero(step)];
    symbols[index].value ^= mask;
  }
  if (tried_.size() == most_kept) tried_.clear();
  return tried_[key_] = word_;
}

const RankDecoder::Odds& RankDecoder::word_odds(const std::vector<Error>& errors,
                                                const std::vector<Error>& fair) {
  // With other errors in the word, the same case seldom comes again, so fewer bits are tried.
  constexpr int most_tried_alone = 16, most_tried_with_others = 10;
  word_.assign(chips_ + 1, {});
  fixed_ = errors;
  int fair_bits = 0;
  for (const Error& part : fair) {
    fair_bits += std::popcount(part.value);
    const auto same = std::ranges::find(fixed_, part.position, &Error::position);
    if (same != fixed_.end() && (same->value &= ~part.value) == 0) fixed_.erase(same);
  }
  const bool whole_symbols = std::cmp_equal(fair_bits, fair.size() * decoder_.code().symbol_bits);
  if (chips_ == 1 && whole_symbols && fixed_.size() <= 1 &&
      fair.size() + fixed_.size() < silent_by_weight_.size()) {
    return odds_by_weight(fair.size());
  }
  if (fair_bits > 0 && fair_bits <= (fixed_.empty() ? most_tried_alone : most_tried_with_others)) {
    return odds_by_trying(fair, fair_bits);
  }
  add_verdict(errors, 1, word_);
  return word_;
}

double RankDecoder::silent_share(const Words& errors, const Words& fair) {
  double good = 1, silent = 0;
  for (std::size_t first = 0; first < errors.size(); first += line_words_) {
    line_.assign(chips_ + 1, {});
    Passing& unchanged = line_.back() = {1, 0};
    for (std::size_t word = first; word < first + line_words_; ++word) {
      const Odds& odds = word_odds(errors[word], fair[word]);
      for (std::size_t chip = 0; chip < chips_; ++chip) {
        line_[chip] = line_[chip] * (odds[chip] + odds.back()) + unchanged * odds[chip];
      }
      unchanged = unchanged * odds.back();
    }
    Passing line;
    for (const Passing& part : line_) line = line + part;
    good *= line.right;
    silent += (1 - silent) * line.wrong;
  }
  return std::min(1.0, silent / (1 - good));
}

}  // namespace upsetmc::kernels::dram::decoded
