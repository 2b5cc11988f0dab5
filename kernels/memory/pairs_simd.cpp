#include <algorithm>
#include <array>

#include "kernels/memory/pairs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/memory/pairs_simd.cpp"
#include <hwy/foreach_target.h>

#include "kernels/core/packing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

using memory::pair_batch;
using memory::PairStream;

/// The trials that are still looking for their pair, packed at the front.
struct Searches {
  /// Packing stores whole vectors, so the arrays have one to spare.
  static constexpr std::size_t capacity = pair_batch + stream_lanes;

  alignas(64) std::array<double, capacity> volume;
  alignas(64) std::array<std::int64_t, capacity> trial;
  alignas(64) std::array<double, pair_batch> step;
  alignas(64) std::array<double, pair_batch> interruption;
  alignas(64) std::array<std::uint64_t, pair_batch> bits;
};

/// Strictly between 0 and 1, from the top 32 bits.
HWY_INLINE Reals to_coarse_uniform(Bits bits) {
  const Bits top = hn::And(bits, hn::Set(BitsTag(), 0xFFFFFFFF00000000U));
  return to_uniform(hn::Or(top, hn::Set(BitsTag(), 0x80000000U)));
}

/// Gives each of `count` searches its next candidate, and returns how many must go on.
template <bool first_round>
HWY_INLINE std::size_t try_candidates(const PairStream pairs, std::size_t count, Searches& searches,
                                      double* HWY_RESTRICT hours) {
  const RealTag tag;
  const hn::RebindToSigned<RealTag> index_tag;
  const Reals half = hn::Set(tag, 0.5);
  const Reals period_volume = hn::Set(tag, pairs.period_volume);
  std::size_t left = 0;
  for (std::size_t i = 0; i < count; i += vector_lanes) {
    const Bits bits = hn::Load(BitsTag(), searches.bits.data() + i);
    const Reals volume =
        hn::MulAdd(hn::Load(tag, searches.step.data() + i), hn::Set(tag, pairs.mean_step),
                   first_round ? hn::Zero(tag) : hn::Load(tag, searches.volume.data() + i));
    const Reals periods = hn::Floor(hn::Mul(volume, hn::Set(tag, pairs.periods_per_volume)));
    const Reals rest = pairs.fresh_phase
                           ? hn::Mul(to_coarse_uniform(hn::ShiftLeft<32>(bits)), period_volume)
                           : hn::Abs(hn::NegMulAdd(periods, period_volume, volume));
    const auto early = hn::Lt(rest, half);
    const Reals phase = hn::IfThenElse(early, hn::Sqrt(hn::Add(rest, rest)), hn::Add(rest, half));
    const Reals time = hn::MulAdd(periods, hn::Set(tag, pairs.period_hours),
                                  hn::Mul(phase, hn::Set(tag, pairs.unit_hours)));

    // Early on, the first strike is uniform since the scrub pass and an interruption may part the
    // two. Later it lies an exponential gap back, and the scrub pass may.
    const Reals wait = hn::Load(tag, searches.interruption.data() + i);
    const Reals gap = hn::IfThenElse(early, hn::Mul(to_coarse_uniform(bits), phase), wait);
    const auto parted = hn::Gt(gap, hn::IfThenElse(early, wait, phase));
    const auto going_on = hn::And(hn::And(parted, hn::Lt(time, hn::Set(tag, pairs.limit_hours))),
                                  hn::FirstN(tag, count - i));

    const auto trial = first_round ? hn::Iota(index_tag, static_cast<std::int64_t>(i))
                                   : hn::Load(index_tag, searches.trial.data() + i);
    if (first_round) {
      hn::Store(time, tag, hours + i);
    } else {
      hn::ScatterIndex(time, tag, hours, trial);
    }
    const Packing packing(tag, going_on);
    packing.store(volume, tag, searches.volume.data() + left);
    packing.store(trial, index_tag, searches.trial.data() + left);
    left += packing.count();
  }
  return left;
}

void find_first_pairs(const PairStream& pairs, Stream& stream, double* out, std::size_t trials) {
  Searches searches;
  alignas(64) std::array<double, pair_batch + 1> hours;
  std::size_t count = trials;
  for (bool first_round = true; count > 0; first_round = false) {
    const std::size_t padded = (count + stream_lanes - 1) / stream_lanes * stream_lanes;
    stream.fill_exponential({searches.step.data(), padded});
    stream.fill_exponential({searches.interruption.data(), padded});
    stream.fill_bits({searches.bits.data(), padded});
    // Spare lanes write to a spare slot.
    std::fill(searches.trial.data() + count, searches.trial.data() + padded, pair_batch);
    std::fill(searches.volume.data() + count, searches.volume.data() + padded, 0.0);
    count = first_round ? try_candidates<true>(pairs, count, searches, hours.data())
                        : try_candidates<false>(pairs, count, searches, hours.data());
  }
  std::copy_n(hours.data(), trials, out);
}

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(find_first_pairs);

void memory::first_pairs(const PairStream& pairs, Stream& stream, std::span<double> hours) {
  HWY_DYNAMIC_DISPATCH(find_first_pairs)(pairs, stream, hours.data(), hours.size());
}

}  // namespace upsetmc::kernels
#endif
