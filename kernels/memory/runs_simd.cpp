#include <algorithm>
#include <array>

#include "kernels/memory/runs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/memory/runs_simd.cpp"
#include <hwy/foreach_target.h>

#include "kernels/core/packing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

using memory::RunSearch;
using memory::RunStream;
using IndexTag = hn::RebindToSigned<RealTag>;
using Indices = hn::Vec<IndexTag>;

HWY_INLINE Reals all(double value) { return hn::Set(RealTag(), value); }
HWY_INLINE Reals fraction_of(Reals value) { return hn::Sub(value, hn::Floor(value)); }

/// The greatest of `count` uniform variates, from one.
HWY_INLINE Reals greatest_of(Reals uniform, std::uint32_t count) {
  if (count == 1) return uniform;
  if (count == 2) return hn::Sqrt(uniform);
  const Reals logarithm = hn::Log(RealTag(), hn::Max(uniform, all(1e-300)));
  return hn::Exp(RealTag(), hn::Mul(logarithm, all(1.0 / count)));
}

HWY_INLINE Reals entries(const double* table, Indices places) {
  return hn::GatherIndex(RealTag(), table, places);
}

/// The last of the ascending entries that is at most `value`, or the first.
HWY_INLINE Indices place_among(const double* table, std::size_t size, Reals value) {
  Indices place = hn::Zero(IndexTag());
  for (; size > 1; size -= size / 2) {
    const Indices middle = hn::Add(place, hn::Set(IndexTag(), static_cast<std::int64_t>(size / 2)));
    const auto reached = hn::RebindMask(IndexTag(), hn::Le(entries(table, middle), value));
    place = hn::IfThenElse(reached, middle, place);
  }
  return place;
}

/// The hours into the profile at which the exposure, which may be negative, has that value.
HWY_INLINE Reals hours_at_exposure(const memory::Profile& profile, Reals exposure) {
  const std::span<const double> exposures = profile.exposures();
  const Reals whole = hn::Floor(hn::Div(exposure, all(exposures.back())));
  const Reals rest = hn::Min(hn::NegMulAdd(whole, all(exposures.back()), exposure),
                             all(exposures.back() * (1 - 0x1p-52)));
  const Indices place = place_among(exposures.data(), exposures.size() - 1, rest);
  const Reals before = entries(exposures.data(), place);
  const Reals gathered = hn::Sub(entries(exposures.data() + 1, place), before);
  const Reals share = hn::Div(hn::Sub(rest, before), hn::Max(gathered, all(1e-300)));
  const Reals start = entries(profile.starts().data(), place);
  const Reals hours = hn::Sub(entries(profile.starts().data() + 1, place), start);
  return hn::MulAdd(whole, all(profile.hours()), hn::MulAdd(hn::Max(share, all(0)), hours, start));
}

/// What the thinning needs of a stream, and the variates of one round.
struct Round {
  Round(const RunStream& runs, Stream& stream, std::size_t count)
      : region(*runs.region), steady(runs.profile->empty()) {
    const std::size_t padded = (count + stream_lanes - 1) / stream_lanes * stream_lanes;
    const auto part = [&](RunSearch::Column& column) { return std::span(column).first(padded); };
    stream.fill_exponential(part(step));
    // The last digits of a long step are coarser than a scrub period, so they are drawn afresh.
    dither_width = !steady ? std::min(1.0, 0x1p-32 * runs.mean_step)
                   : runs.mean_step > 0x1p30 && runs.hits > 1 ? 1
                                                              : 0;
    if (dither_width > 0) stream.fill_uniform(part(dither));
    if (runs.hits == 1) return;
    if (runs.bound == RunStream::Bound::reads) {
      stream.fill_exponential(part(span));
      for (std::uint32_t gap = 2; gap < runs.hits; ++gap) {
        stream.fill_exponential(part(wait));
        for (std::size_t i = 0; i < padded; ++i) span[i] += wait[i];
      }
    } else {
      stream.fill_uniform(part(span));
    }
    stream.fill_exponential(part(wait));
    if (region.patrolled()) stream.fill_uniform(part(row));
    const std::uint64_t cycle = region.scrubber.profiles_per_cycle;
    profiles = static_cast<double>(cycle);
    drift = static_cast<double>(region.scrubber.scrubs_per_cycle % cycle) / profiles;
    fresh_turn = cycle > 1 && runs.mean_step > std::max(0x1p30, 0x1p16 * profiles);
    if (fresh_turn) stream.fill_uniform(part(turn));
  }

  /// The share of a scrub period that has passed, `phase` hours after so many whole profiles.
  HWY_INLINE Reals scrub_phase(Reals whole, Reals phase, std::size_t i) const {
    Reals turns = hn::Mul(phase, all(1 / region.scrubber.hours));
    if (fresh_turn) {
      const Reals steps = hn::Floor(hn::Mul(load(turn, i), all(profiles)));
      turns = hn::MulAdd(steps, all(1 / profiles), turns);
    } else if (profiles > 1) {
      const Reals spare =
          hn::NegMulAdd(hn::Floor(hn::Mul(whole, all(1 / profiles))), all(profiles), whole);
      turns = hn::Add(turns, fraction_of(hn::Mul(spare, all(drift))));
    }
    return fraction_of(turns);
  }

  static HWY_INLINE Reals load(const RunSearch::Column& column, std::size_t i) {
    return hn::Load(RealTag(), column.data() + i);
  }

  const memory::Region& region;
  bool steady;
  double dither_width = 0;
  /// Each profile moves the scrub period's phase by `drift`, and so many bring it back.
  double profiles = 1;
  double drift = 0;
  bool fresh_turn = false;
  alignas(64) RunSearch::Column step, dither, span, wait, row, turn;
};

/// A candidate's last hit.
struct LastHit {
  Reals whole;  ///< Cycles before it.
  Reals phase;  ///< Hours into the cycle.
  Reals hours;
  /// Under a profile, its piece and the hours into that.
  Indices piece;
  Reals into_piece;
};

template <bool steady>
HWY_INLINE LastHit place_last_hit(const RunStream& runs, const Round& round, Reals cycles,
                                  std::size_t i) {
  LastHit hit{hn::Floor(cycles), all(0), all(0), hn::Zero(IndexTag()), all(0)};
  Reals share = hn::Sub(cycles, hit.whole);
  if (round.dither_width > 0) {
    share = hn::MulAdd(Round::load(round.dither, i), all(round.dither_width), share);
    hit.whole = hn::Add(hit.whole, hn::Floor(share));
    share = fraction_of(share);
  }
  if (steady) {
    const bool late = runs.bound == RunStream::Bound::age && !round.region.patrolled();
    hit.phase = hn::Mul(greatest_of(share, late ? runs.hits : 1), all(runs.cycle_hours));
  } else {
    const RunStream::Pieces& pieces = runs.pieces;
    hit.piece = place_among(pieces.shares.data(), pieces.shares.size(), share);
    hit.into_piece = hn::Mul(hn::Sub(share, entries(pieces.shares.data(), hit.piece)),
                             entries(pieces.hours_per_share.data(), hit.piece));
    hit.phase = hn::Add(entries(pieces.starts.data(), hit.piece), hit.into_piece);
  }
  hit.hours = hn::MulAdd(hit.whole, all(runs.cycle_hours), hit.phase);
  return hit;
}

/// The hours since the candidate's row was scrubbed. Under Bound::age, `reach` is cut to match.
template <bool steady>
HWY_INLINE Reals age_of_row(const RunStream& runs, const Round& round, const LastHit& hit,
                            std::size_t i, Reals& reach) {
  const memory::Region& region = round.region;
  const double period = region.scrubber.hours;
  if (!region.scrubber.active()) return all(never);
  const Reals turns =
      steady ? hn::Mul(hit.phase, all(1 / period)) : round.scrub_phase(hit.whole, hit.phase, i);
  const bool by_age = runs.bound == RunStream::Bound::age;
  if (!region.patrolled()) {
    if (by_age) reach = hn::Mul(reach, turns);
    return hn::Mul(turns, all(period));
  }
  const auto rows = static_cast<double>(region.rows);
  if (!by_age) {
    const Reals row = hn::Floor(hn::Mul(Round::load(round.row, i), all(rows)));
    const Reals scrubbed =
        hn::MulAdd(row, all(region.scrub_step / period), all(region.first_scrub / period));
    return hn::Mul(fraction_of(hn::Sub(turns, scrubbed)), all(period));
  }
  // The rows' ages lie a step apart, and the drawn one is rounded down to the next of them.
  const Reals drawn = greatest_of(Round::load(round.row, i), runs.hits);
  reach = hn::Mul(reach, drawn);
  const Reals steps = hn::Mul(drawn, all(rows + 1));
  const Reals age = hn::Sub(steps, fraction_of(hn::NegMulAdd(turns, all(rows), steps)));
  return hn::IfThenElseZero(hn::Lt(age, all(rows)), hn::Mul(age, all(region.scrub_step)));
}

/// The hours that the exposure `span` before the last hit took.
HWY_INLINE Reals hours_of_span(const RunStream& runs, const LastHit& hit, Reals span) {
  const Reals factor = entries(runs.pieces.factors.data(), hit.piece);
  const Reals hours = hn::Div(span, factor);
  const auto beyond_piece = hn::Gt(hours, hit.into_piece);
  if (hn::AllFalse(RealTag(), beyond_piece)) return hours;
  const Reals exposure =
      hn::MulAdd(hit.into_piece, factor, entries(runs.pieces.exposures.data(), hit.piece));
  const Reals first = hours_at_exposure(*runs.profile, hn::Sub(exposure, span));
  return hn::IfThenElse(beyond_piece, hn::Sub(hit.phase, first), hours);
}

template <bool steady>
HWY_INLINE void thin_candidates(const RunStream& runs, const Round& round, RunSearch& search) {
  const RealTag tag;
  const std::size_t count = search.looking;
  std::size_t looking = 0;
  std::size_t found = search.found;
  for (std::size_t i = 0; i < count; i += vector_lanes) {
    const auto in_use = hn::FirstN(tag, count - i);
    const Reals cycles = hn::MulAdd(Round::load(round.step, i), all(runs.mean_step),
                                    hn::IfThenElseZero(in_use, Round::load(search.cycles, i)));
    const LastHit hit = place_last_hit<steady>(runs, round, cycles, i);
    const Reals limit = Round::load(search.limit, i);
    const auto in_time = hn::And(in_use, hn::Lt(hit.hours, limit));
    auto kept = in_time;
    Reals span = all(0);
    if (runs.hits > 1) {
      const bool by_reads = runs.bound == RunStream::Bound::reads;
      const Reals drawn = greatest_of(Round::load(round.span, i), by_reads ? 1 : runs.hits - 1);
      span = hn::Mul(drawn, steady ? all(runs.pieces.scales.front())
                                   : entries(runs.pieces.scales.data(), hit.piece));
      const Reals age = hn::Min(age_of_row<steady>(runs, round, hit, i, span), hit.hours);
      const Reals hours = steady ? span : hours_of_span(runs, hit, span);
      // The bound of the reads has allowed for some of the interruptions already.
      const Reals interruptions =
          hn::MulAdd(hours, all(round.region.read_rate),
                     hn::MulSub(span, all(runs.hit_rate), by_reads ? drawn : all(0)));
      kept = hn::And(
          kept, hn::And(hn::Lt(hours, age), hn::Gt(Round::load(round.wait, i), interruptions)));
    }

    const Reals trial = Round::load(search.trial, i);
    const Packing done(tag, kept);
    done.store(trial, tag, search.found_trial.data() + found);
    done.store(cycles, tag, search.found_cycles.data() + found);
    done.store(hit.hours, tag, search.found_hours.data() + found);
    done.store(span, tag, search.found_span.data() + found);
    if (!steady) done.store(hit.phase, tag, search.found_phase.data() + found);
    found += done.count();
    const Packing going_on(tag, hn::AndNot(kept, in_time));
    going_on.store(trial, tag, search.trial.data() + looking);
    going_on.store(cycles, tag, search.cycles.data() + looking);
    going_on.store(limit, tag, search.limit.data() + looking);
    looking += going_on.count();
  }
  search.looking = looking;
  search.found = found;
}

void try_next_runs(const RunStream& runs, Stream& stream, RunSearch& search) {
  const Round round(runs, stream, search.looking);
  round.steady ? thin_candidates<true>(runs, round, search)
               : thin_candidates<false>(runs, round, search);
}

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(try_next_runs);

void memory::try_runs(const RunStream& runs, Stream& stream, RunSearch& search) {
  HWY_DYNAMIC_DISPATCH(try_next_runs)(runs, stream, search);
}

}  // namespace upsetmc::kernels
#endif
