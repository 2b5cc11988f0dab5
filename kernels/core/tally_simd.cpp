#include <algorithm>
#include <array>
#include <stdexcept>

#include "kernels/core/tally.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/core/tally_simd.cpp"
#include <hwy/foreach_target.h>

#include "kernels/core/random-inl.hpp"

#ifndef UPSETMC_BATCH_TOTALS
#define UPSETMC_BATCH_TOTALS
namespace upsetmc::kernels {

/// Sums run in this many columns on every vector width, so that they round alike.
constexpr std::size_t columns = 8;
constexpr std::size_t largest_batch = 2048;

struct BatchTotals {
  std::array<double, columns> sum, squares, least, most;
  std::uint64_t by_mission = 0;
  std::array<std::uint64_t, largest_batch> bins;
};

}  // namespace upsetmc::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

/// `count` is a multiple of `columns`. Treats every lifetime as a failure.
void total_batch(const double* hours, std::size_t count, double mission, BatchTotals& totals) {
  const RealTag tag;
  const Reals mission_time = hn::Set(tag, mission);
  std::uint64_t* HWY_RESTRICT const bins = totals.bins.data();
  std::uint64_t by_mission = 0;
  for (std::size_t column = 0; column < columns; column += vector_lanes) {
    Reals sum = hn::Zero(tag), squares = sum, most = sum, least = hn::Set(tag, never);
    for (std::size_t i = column; i < count; i += columns) {
      const Reals time = hn::LoadU(tag, hours + i);
      sum = hn::Add(sum, time);
      squares = hn::Add(squares, hn::Mul(time, time));
      least = hn::Min(least, time);
      most = hn::Max(most, time);
      by_mission += hn::CountTrue(tag, hn::Le(time, mission_time));
      hn::StoreU(hn::ShiftRight<Histogram::dropped_bits>(hn::BitCast(BitsTag(), time)), BitsTag(),
                 bins + i);
    }
    hn::StoreU(sum, tag, totals.sum.data() + column);
    hn::StoreU(squares, tag, totals.squares.data() + column);
    hn::StoreU(least, tag, totals.least.data() + column);
    hn::StoreU(most, tag, totals.most.data() + column);
  }
  totals.by_mission = by_mission;
}

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(total_batch);

namespace {

/// Any lifetimes at all, in extended precision so that no square overflows.
void record_one_by_one(std::span<const double> hours, Tally& tally) {
  long double sum = 0;
  long double squares = 0;
  for (const double time : hours) {
    if (!(time >= 0)) throw std::logic_error("a kernel gave a negative or undefined lifetime");
    if (time >= tally.horizon_hours) {
      ++tally.censored;
      tally.immortal += time == never ? 1 : 0;
      continue;
    }
    sum += time;
    squares += static_cast<long double>(time) * time;
    tally.mission_failures += time <= tally.mission_hours ? 1 : 0;
    tally.histogram.add(time == 0 ? 0 : Histogram::bin_of(time), 1);
  }
  tally.sum.add(sum);
  tally.sum_of_squares.add(squares);
}

/// The usual batch: all failures, of a size whose squares a double holds. False, with nothing
/// recorded, for any other.
bool record_ordinary(std::span<const double> hours, Tally& tally) {
  const std::size_t whole = hours.size() / columns * columns;
  if (whole == 0) return false;
  BatchTotals totals;
  HWY_DYNAMIC_DISPATCH(total_batch)(hours.data(), whole, tally.mission_hours, totals);
  double sum = 0;
  double squares = 0;
  for (std::size_t column = 0; column < columns; ++column) {
    sum += totals.sum[column];
    squares += totals.squares[column];
  }
  const double least = std::ranges::min(totals.least);
  const double most = std::ranges::max(totals.most);
  if (!(squares < 1e300 && least > 1e-140 && most < tally.horizon_hours)) return false;
  tally.sum.add(sum);
  tally.sum_of_squares.add(squares);
  tally.mission_failures += totals.by_mission;
  tally.histogram.add_each({totals.bins.data(), whole}, Histogram::bin_of(least),
                           Histogram::bin_of(most));
  if (whole < hours.size()) record_one_by_one(hours.subspan(whole), tally);
  return true;
}

/// Sets the censored aside without a branch for each, then records the failures.
void record_mixed(std::span<const double> hours, Tally& tally) {
  std::array<double, largest_batch> failures;
  std::size_t failed = 0;
  std::uint64_t immortal = 0;
  const double horizon = tally.horizon_hours;
  for (const double time : hours) {
    failures[failed] = time;
    failed += time >= horizon ? 0 : 1;
    immortal += time == never ? 1 : 0;
  }
  tally.censored += hours.size() - failed;
  tally.immortal += immortal;
  const std::span<const double> kept(failures.data(), failed);
  if (!record_ordinary(kept, tally)) record_one_by_one(kept, tally);
}

}  // namespace

void Tally::record(std::span<const double> hours) {
  trials += hours.size();
  while (!hours.empty()) {
    const auto batch = hours.first(std::min(hours.size(), largest_batch));
    if (!record_ordinary(batch, *this)) record_mixed(batch, *this);
    hours = hours.subspan(batch.size());
  }
}

}  // namespace upsetmc::kernels
#endif
