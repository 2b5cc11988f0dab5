#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "kernels/system/table.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/system/table_simd.cpp"
#include <hwy/foreach_target.h>

#include "kernels/core/random-inl.hpp"

#ifndef UPSETMC_SYSTEM_WAVE
#define UPSETMC_SYSTEM_WAVE
namespace upsetmc::kernels::system {

/// A batch of trials that take one event each a pass. Those still alive are packed to the front in
/// their order, so the same trial meets the same variates on every vector width.
struct Wave {
  static constexpr std::size_t size = 512;
  template <class T>
  using Column = std::array<T, size + stream_lanes>;

  alignas(64) Column<double> hours, waits, lifetimes, traced_hours;
  alignas(64) Column<std::uint64_t> moves, choices, counters, traced_moves;
  std::size_t alive = 0;
  std::size_t ended = 0;
  std::size_t traced = 0;  ///< The first so many of the living.
};

}  // namespace upsetmc::kernels::system
#endif

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

using system::Table;
using system::Wave;

/// One event for each living trial. A trial that ends without a failure gets counter 0.
void advance_wave(const Table& table, double horizon, Wave& wave) {
  const RealTag real;
  const BitsTag bits;
  const hn::RebindToSigned<RealTag> index;
  const Reals end = hn::Set(real, horizon);
  const Bits field = hn::Set(bits, Table::field);
  const int column_bits = table.column_bits;
  const double* const means = table.mean_hours.data();
  const std::int64_t* const thresholds = table.thresholds.data();
  const std::uint64_t* const moves = table.moves.data();
  const std::size_t count = wave.alive;
  const std::size_t traced = wave.traced;
  std::size_t alive = 0;
  std::size_t ended = wave.ended;
  for (std::size_t i = 0; i < count; i += vector_lanes) {
    const Bits state = hn::And(hn::Load(bits, &wave.moves[i]), field);
    const Reals mean = hn::GatherIndex(real, means, hn::BitCast(index, state));
    const Reals now =
        hn::MulAdd(mean, hn::Load(real, &wave.waits[i]), hn::Load(real, &wave.hours[i]));

    const Bits choice = hn::Load(bits, &wave.choices[i]);
    const auto cell = hn::BitCast(index, hn::Or(hn::ShiftLeftSame(state, column_bits),
                                                hn::ShiftRightSame(choice, 64 - column_bits)));
    const auto rest = hn::BitCast(index, hn::ShiftRight<1>(hn::ShiftLeftSame(choice, column_bits)));
    const auto first =
        hn::VecFromMask(index, hn::Lt(rest, hn::GatherIndex(index, thresholds, cell)));
    const Bits move = hn::GatherIndex(bits, moves + 1, hn::Add(hn::Add(cell, cell), first));
    if (i < traced) {
      hn::Store(now, real, &wave.traced_hours[i]);
      hn::Store(move, bits, &wave.traced_moves[i]);
    }

    const auto in_time = hn::Lt(now, end);
    const auto flagged = [&](std::uint64_t flag) HWY_ATTR {
      return hn::RebindMask(real, hn::TestBit(move, hn::Set(bits, flag)));
    };
    const auto present = hn::FirstN(real, std::min(count - i, vector_lanes));
    const auto goes_on = hn::And(present, hn::AndNot(flagged(Table::last_flag), in_time));
    const auto ends = hn::AndNot(goes_on, present);
    hn::StoreU(hn::Compress(now, goes_on), real, &wave.hours[alive]);
    hn::StoreU(hn::Compress(move, hn::RebindMask(bits, goes_on)), bits, &wave.moves[alive]);
    alive += hn::CountTrue(real, goes_on);

    const Reals lifetime =
        hn::IfThenElse(hn::And(in_time, flagged(Table::safe_flag)), hn::Set(real, never), now);
    const Bits counter = hn::IfThenElseZero(
        hn::RebindMask(bits, in_time), hn::And(hn::ShiftRight<Table::counter_shift>(move), field));
    hn::StoreU(hn::Compress(lifetime, ends), real, &wave.lifetimes[ended]);
    hn::StoreU(hn::Compress(counter, hn::RebindMask(bits, ends)), bits, &wave.counters[ended]);
    ended += hn::CountTrue(real, ends);
  }
  wave.alive = alive;
  wave.ended = ended;
}

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(advance_wave);

namespace system {
namespace {

/// Adds the pass just made to the traces, and drops those that it ended.
void follow(const Table& table, const Wave& wave, std::vector<Trace>& traces, Tally& tally) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < traces.size(); ++i) {
    const double now = wave.traced_hours[i];
    const std::uint64_t move = wave.traced_moves[i];
    const bool in_time = now < tally.horizon_hours;
    if (in_time) traces[i].add(now, table.steps[move >> Table::number_shift & Table::field]);
    if (in_time && (move & Table::last_flag) == 0) {
      std::swap(traces[kept++], traces[i]);
    } else {
      const bool safe = in_time && (move & Table::safe_flag) != 0;
      traces[i].finish(safe ? never : now, now, table.top, tally);
    }
  }
  traces.erase(traces.begin() + static_cast<std::ptrdiff_t>(kept), traces.end());
}

}  // namespace

void run_table(const Table& table, const Limits& limits, const Block& block, Tally& tally) {
  Stream stream(block.stream);
  const auto wave = std::make_unique<Wave>();
  // Four sets of counts, so that an increment need not wait for the one before.
  constexpr std::size_t sets = 4;
  std::vector<std::uint64_t> counts(sets * table.counters);
  std::vector<Trace> traces;
  for (std::uint64_t done = 0; done < block.trials; done += Wave::size) {
    wave->alive = std::min<std::uint64_t>(Wave::size, block.trials - done);
    wave->ended = 0;
    wave->hours.fill(0);
    wave->moves.fill(0);
    const std::uint64_t first = block.first_trial + done;
    for (std::uint64_t trial = first; trial < std::min(first + wave->alive, limits.traces);
         ++trial) {
      traces.emplace_back(trial, limits);
    }
    for (std::uint64_t pass = 0; wave->alive > 0; ++pass) {
      if (pass > limits.events) throw OverBudget();
      block.stop.poll();
      const std::size_t drawn = (wave->alive + stream_lanes - 1) / stream_lanes * stream_lanes;
      stream.fill_exponential({wave->waits.data(), drawn});
      stream.fill_bits({wave->choices.data(), drawn});
      wave->traced = traces.size();
      HWY_DYNAMIC_DISPATCH(advance_wave)(table, tally.horizon_hours, *wave);
      if (!traces.empty()) follow(table, *wave, traces, tally);
    }
    const std::size_t ended = wave->ended;
    for (std::size_t i = 0; i < ended; ++i) ++counts[sets * wave->counters[i] + i % sets];
    tally.record({wave->lifetimes.data(), ended});
  }
  for (std::size_t i = sets; i < counts.size(); ++i) {
    if (counts[i] > 0) tally.add_count(i / sets, counts[i]);
  }
}

}  // namespace system
}  // namespace upsetmc::kernels
#endif
