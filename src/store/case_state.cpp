#include "store/case_state.hpp"

#include <map>

namespace upsetmc::store {
namespace {

void subtract(kernels::ExactSum& sum, const kernels::ExactSum& part) {
  bool borrow = false;
  for (std::size_t i = 0; i < sum.limbs.size(); ++i) {
    const __uint128_t owed = static_cast<__uint128_t>(part.limbs[i]) + (borrow ? 1 : 0);
    borrow = owed > sum.limbs[i];
    sum.limbs[i] -= static_cast<std::uint64_t>(owed);
  }
}

void subtract(kernels::Histogram& histogram, const kernels::Histogram& part) {
  std::map<std::uint64_t, std::uint64_t> counts;
  for (const auto& bin : histogram.bins()) counts[bin.index] = bin.count;
  for (const auto& bin : part.bins()) counts[bin.index] -= bin.count;
  histogram = {};
  for (const auto& [bin, count] : counts) histogram.add(bin, count);
}

}  // namespace

bool CaseState::add(const CaseState& other) {
  for (const BlockRange& range : other.done.ranges()) {
    if (!done.add(range)) return false;
  }
  tally.add(other.tally);
  if (other.short_block) short_block = other.short_block;
  return true;
}

void CaseState::remove_short_block() {
  if (!short_block) return;
  const kernels::Tally& part = *short_block;
  tally.trials -= part.trials;
  tally.censored -= part.censored;
  tally.immortal -= part.immortal;
  tally.mission_failures -= part.mission_failures;
  subtract(tally.histogram, part.histogram);
  subtract(tally.sum, part.sum);
  subtract(tally.sum_of_squares, part.sum_of_squares);
  for (std::size_t i = 0; i < part.counters.size(); ++i) tally.counters.at(i) -= part.counters[i];
  // Events are in order of trial, and the short block holds the last trials.
  tally.events.resize(tally.events.size() - part.events.size());
  done.remove_last_block();
  short_block.reset();
}

}  // namespace upsetmc::store
