#include "models/memory/exact/word_states.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>

namespace upsetmc::memory {
namespace {

constexpr std::uint32_t most_states = 200;

/// The state is the number of wrong bits.
WordStates bit_states(std::uint32_t bits, std::uint32_t corrects) {
  WordStates states{corrects + 1, corrects + 1, 1, static_cast<double>(bits)};
  for (std::uint32_t wrong = 0; wrong <= corrects; ++wrong) {
    if (wrong > 0) states.moves.push_back({wrong, wrong - 1, static_cast<double>(wrong)});
    states.moves.push_back({wrong, wrong + 1, static_cast<double>(bits - wrong)});
  }
  return states;
}

/// The state is the number of data bits with one wrong copy. A read clears them all, which ties
/// them together. A flip into a state that is reached too seldom to matter is dropped.
std::optional<WordStates> voted_states(std::uint32_t data_bits, double reads_per_flip) {
  std::uint32_t highest = 1;
  for (double reached = 3.0 * data_bits; highest < data_bits; ++highest) {
    const double onwards = 3.0 * (data_bits - highest);
    reached *= onwards / (onwards + 2 * highest + reads_per_flip);
    if (reached < 1e-13) break;
    if (highest == most_states) return std::nullopt;
  }
  WordStates states{highest + 1, 2, 1, 3.0 * data_bits};
  for (std::uint32_t wrong = 0; wrong <= highest; ++wrong) {
    states.moves.push_back({wrong, std::min(wrong + 1, highest), 3.0 * (data_bits - wrong)});
    if (wrong == 0) continue;
    states.moves.push_back({wrong, wrong - 1, static_cast<double>(wrong)});
    states.moves.push_back({wrong, states.failed, 2.0 * wrong});
  }
  return states;
}

/// The state lists how many bits are wrong in each wrong symbol. At most `surplus` of them are
/// followed beyond one in each symbol, and a flip that would make more is dropped.
std::optional<WordStates> symbol_states(const Region& region, std::uint32_t surplus) {
  using Counts = std::vector<std::uint32_t>;
  constexpr std::uint32_t failure = ~std::uint32_t{0};
  const std::uint32_t width = region.symbol_bits;
  WordStates states{0, region.corrects + 1, 1, static_cast<double>(region.word_bits)};
  std::vector<Counts> found{{}};
  std::map<Counts, std::uint32_t> numbers{{{}, 0}};
  for (; states.failed < found.size(); ++states.failed) {
    if (found.size() > most_states) return std::nullopt;
    const Counts counts = found[states.failed];
    std::map<std::uint32_t, double> ways;
    const auto move_to = [&](std::size_t symbol, std::uint32_t wrong, std::size_t bits) {
      Counts next = counts;
      next.resize(std::max(next.size(), symbol + 1));
      next[symbol] = wrong;
      std::erase(next, 0);
      std::ranges::sort(next);
      if (std::accumulate(next.begin(), next.end(), 0U) > next.size() + surplus) next = counts;
      std::uint32_t number = failure;
      if (next.size() <= region.corrects) {
        const auto [entry, is_new] = numbers.try_emplace(next, found.size());
        if (is_new) found.push_back(next);
        number = entry->second;
      }
      ways[number] += static_cast<double>(bits);
    };
    move_to(counts.size(), 1, region.word_bits - counts.size() * width);
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
      move_to(symbol, counts[symbol] - 1, counts[symbol]);
      if (counts[symbol] < width) move_to(symbol, counts[symbol] + 1, width - counts[symbol]);
    }
    for (const auto& [to, bits] : ways) states.moves.push_back({states.failed, to, bits});
  }
  for (WordStates::Move& move : states.moves) move.to = std::min(move.to, states.failed);
  return states;
}

/// Roughly the relative error from following only that surplus: the chance that a word has more
/// on its way to failure, times the chance that a flip which was dropped would have mattered.
double error_of_surplus(const Region& region, std::uint32_t surplus) {
  const double symbols = static_cast<double>(region.word_bits) / region.symbol_bits;
  // With k symbols wrong, the flips that land in them before the next goes wrong are geometric.
  std::vector<double> chances(surplus + 1);
  chances[0] = 1;
  for (std::uint32_t wrong = 1; wrong <= region.corrects; ++wrong) {
    const double again = wrong / symbols;
    double before = 0;
    for (double& chance : chances) before = chance = (1 - again) * chance + again * before;
  }
  const double beyond = 1 - std::accumulate(chances.begin(), chances.end(), 0.0);
  return beyond * region.corrects / ((symbols - region.corrects) * region.symbol_bits);
}

std::optional<WordStates> enough_symbol_states(const Region& region) {
  const std::uint32_t all = region.corrects * (region.symbol_bits - 1);
  std::optional<WordStates> best;
  double error = 1;
  for (std::uint32_t surplus = 0; surplus <= all && error > 1e-12; ++surplus) {
    std::optional<WordStates> states = symbol_states(region, surplus);
    if (!states) break;
    best = std::move(states);
    error = surplus == all ? 0 : error_of_surplus(region, surplus);
  }
  return error < 1e-5 ? best : std::nullopt;
}

}  // namespace

std::shared_ptr<const WordStates> word_states(const Memory& memory, const Region& region) {
  std::optional<WordStates> states;
  const std::uint32_t data_bits = region.word_bits / 3;
  if (region.counts_bits()) {
    states = bit_states(region.word_bits, region.corrects);
  } else if (!region.voted) {
    states = enough_symbol_states(region);
  } else if (region.read_rate == 0) {
    states = bit_states(3, 1);
    states->parts = data_bits;
  } else {
    const double peak_rate = memory.upset_rate_in(region) * memory.profile.peak_factor();
    states = voted_states(data_bits, region.read_rate / peak_rate);
  }
  return states ? std::make_shared<const WordStates>(std::move(*states)) : nullptr;
}

}  // namespace upsetmc::memory
