#include "models/memory/exact/leading_order.hpp"

#include <algorithm>
#include <map>

#include "models/memory/exact/exact.hpp"
#include "models/memory/exact/summed_curves.hpp"

namespace upsetmc::memory {
namespace {

/// The errors in each of two adjacent words.
using ErrorPair = std::pair<std::uint32_t, std::uint32_t>;

/// How often a burst that covers the first word adds each pair of errors, where 1 is as often as
/// a single-bit upset would hit that word.
std::map<ErrorPair, double> covering_bursts(const Memory& memory, const Region& region) {
  std::map<ErrorPair, double> rates;
  const std::uint32_t words = region.interleave;
  for (std::uint32_t length = 1; length <= memory.burst_shares.size(); ++length) {
    for (std::uint32_t place = 0; place < region.symbol_bits; ++place) {
      const auto errors_from = [&](std::uint32_t cell) {
        return cell < length ? region.reach(place, (length - 1 - cell) / words + 1) : 0;
      };
      for (std::uint32_t cell = 0; cell < std::min(length, words); ++cell) {
        rates[{errors_from(cell), errors_from((cell + 1) % words)}] +=
            memory.burst_shares[length - 1] / region.symbol_bits;
      }
    }
  }
  return rates;
}

/// How many sets of k bursts make a word fail at the last of them, and how many of those make its
/// neighbour fail at the same moment. Both are relative to sets of k single-bit upsets.
struct FatalSets {
  double word = 0;
  double with_neighbour = 0;
};

/// Entry i is for i + 1 bursts.
std::vector<FatalSets> fatal_sets(const Memory& memory, const Region& region) {
  const std::map<ErrorPair, double> bursts = covering_bursts(memory, region);
  const std::uint32_t fatal = region.corrects + 1;
  std::vector<FatalSets> sets;
  for (std::map<ErrorPair, double> survived{{{0, 0}, 1}}; !survived.empty();) {
    FatalSets& found = sets.emplace_back();
    std::map<ErrorPair, double> next;
    for (const auto& [had, ways] : survived) {
      for (const auto& [more, rate] : bursts) {
        const ErrorPair errors{had.first + more.first, had.second + more.second};
        if (errors.first >= fatal) {
          found.word += ways * rate;
          found.with_neighbour += errors.second >= fatal ? ways * rate : 0;
        } else if (errors.second < fatal) {
          next[errors] += ways * rate;
        }
      }
    }
    survived = std::move(next);
  }
  return sets;
}

/// Words that fail together are adjacent, so a row fails once for each failed word, less once for
/// each failed pair. A pair is cleared by the reads of either word.
bool add_terms(const Memory& memory, const Region& region, std::vector<WeightedCurve>& terms) {
  const std::size_t longest = memory.burst_shares.size();
  if (region.voted && longest > region.interleave) return false;
  std::vector<FatalSets> sets = fatal_sets(memory, region);
  sets.front() = {};
  for (std::uint32_t length = 1; length <= longest; ++length) {
    sets.front().word += memory.burst_shares[length - 1] * (1 - survival_of_burst(region, length));
  }
  // If a whole row can fail at once, its ring of words must be cut for the count to come to 1.
  const double pairs_per_word = longest < region.interleave ? 1 : 1 - 1.0 / region.interleave;
  Memory single = memory;
  single.burst_shares = {1.0};
  for (std::uint32_t corrects = 0; corrects < sets.size(); ++corrects) {
    single.regions = {region};
    single.regions.front().corrects = corrects;
    for (const double weight :
         {sets[corrects].word, -sets[corrects].with_neighbour * pairs_per_word}) {
      if (weight == 0) continue;
      auto curve = exact_lifetime(single).curve;
      if (!curve) return false;
      terms.push_back({std::move(curve), weight});
      single.regions.front().read_rate *= 2;
    }
  }
  return true;
}

}  // namespace

double survival_of_burst(const Region& region, std::uint32_t length) {
  const std::uint32_t flips = (length - 1) / region.interleave + 1;
  double places = 0;
  for (std::uint32_t place = 0; place < region.symbol_bits; ++place) {
    places += region.reach(place, flips) <= region.corrects ? 1 : 0;
  }
  return places / region.symbol_bits;
}

std::shared_ptr<const model::LifetimeCurve> leading_order_lifetime(const Memory& memory) {
  std::vector<WeightedCurve> terms;
  for (const Region& region : memory.regions) {
    if (region.can_fail() && !add_terms(memory, region, terms)) return nullptr;
  }
  auto curve = summed_curve(memory, std::move(terms));
  const auto crowded = [&](const Region& region) {
    const double uncleared = std::min({1 / region.read_rate, region.scrubber.hours, curve->mttf()});
    const double hits = memory.upset_rate_in(region) * memory.profile.peak_factor() *
                        region.word_bits * memory.mean_burst_length() * uncleared;
    return region.can_fail() && hits > 0.05;
  };
  return std::ranges::any_of(memory.regions, crowded) ? nullptr : curve;
}

}  // namespace upsetmc::memory
