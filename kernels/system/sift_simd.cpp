#include <algorithm>
#include <array>

#include "kernels/system/sift.hpp"
#include "kernels/system/table.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/system/sift_simd.cpp"
#include <hwy/foreach_target.h>

#include "kernels/core/random-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

using system::Cohort;
using ChoiceTag = hn::RebindToSigned<RealTag>;

/// For each mask, the numbers of its lanes from the lowest, four bits each. Highway's own Compress
/// copies such a table to the stack at every call.
constexpr auto packings = [] {
  std::array<std::uint64_t, std::size_t{1} << vector_lanes> all{};
  for (std::size_t mask = 0; mask < all.size(); ++mask) {
    for (std::size_t lane = vector_lanes; lane-- > 0;) {
      if ((mask >> lane & 1U) != 0) all[mask] = all[mask] << 4U | lane;
    }
  }
  return all;
}();

std::size_t wait_for_event(const Cohort& cohort, const double* since, double mean,
                           const double* variates, const std::uint64_t* bits, double horizon) {
  const RealTag real;
  const auto [count, hours, choices] = cohort;
  const auto none = hn::Set(ChoiceTag(), -1);
  std::size_t in_time = 0;
  for (std::size_t i = 0; i < count; i += vector_lanes) {
    const Reals now =
        hn::MulAdd(hn::Set(real, mean), hn::LoadU(real, variates + i), hn::LoadU(real, since + i));
    auto counts = hn::Lt(now, hn::Set(real, horizon));
    if (count - i < vector_lanes) counts = hn::And(counts, hn::FirstN(real, count - i));
    const auto choice = hn::BitCast(ChoiceTag(), hn::ShiftRight<64 - system::Table::choice_bits>(
                                                     hn::LoadU(BitsTag(), bits + i)));
    hn::StoreU(now, real, hours + i);
    hn::StoreU(hn::IfThenElse(hn::RebindMask(ChoiceTag(), counts), choice, none), ChoiceTag(),
               choices + i);
    in_time += hn::CountTrue(real, counts);
  }
  return count - in_time;
}

std::size_t take_range(const Cohort& cohort, std::int64_t from, std::int64_t to, double* out) {
  const BitsTag bits;
  const auto [count, hours, choices] = cohort;
  const Bits shifts = hn::ShiftLeft<2>(hn::Iota(bits, 0));
  std::size_t taken = 0;
  for (std::size_t i = 0; i < count; i += vector_lanes) {
    const auto choice = hn::LoadU(ChoiceTag(), choices + i);
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(ChoiceTag(),
                      hn::And(hn::Gt(choice, hn::Set(ChoiceTag(), from - 1)),
                              hn::Lt(choice, hn::Set(ChoiceTag(), to))),
                      mask.data());
    const Bits lanes =
        hn::And(hn::Shr(hn::Set(bits, packings[mask[0]]), shifts), hn::Set(bits, vector_lanes - 1));
    const Bits packed = hn::TableLookupLanes(hn::BitCast(bits, hn::LoadU(RealTag(), hours + i)),
                                             hn::IndicesFromVec(bits, lanes));
    hn::StoreU(hn::BitCast(RealTag(), packed), RealTag(), out + taken);
    taken += hwy::PopCount(mask[0]);
  }
  return taken;
}

std::size_t count_choices_from(const Cohort& cohort, std::int64_t from) {
  const auto below = hn::Set(ChoiceTag(), from - 1);
  std::size_t found = 0;
  for (std::size_t i = 0; i < cohort.count; i += vector_lanes) {
    found += hn::CountTrue(ChoiceTag(), hn::Gt(hn::LoadU(ChoiceTag(), cohort.choices + i), below));
  }
  return found;
}

void get_sifter(system::Sifter& out) { out = {wait_for_event, take_range, count_choices_from}; }

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(get_sifter);

system::Sifter system::current_sifter() {
  Sifter sifter{};
  HWY_DYNAMIC_DISPATCH(get_sifter)(sifter);
  return sifter;
}

}  // namespace upsetmc::kernels
#endif
