#include <algorithm>
#include <array>

#include "kernels/system/cohort_loops.hpp"
#include "kernels/system/table.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/system/cohort_loops_simd.cpp"
#include <hwy/foreach_target.h>

#include "kernels/core/packing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

using system::Cohort;
using ChoiceTag = hn::RebindToSigned<RealTag>;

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
  const auto [count, hours, choices] = cohort;
  std::size_t taken = 0;
  for (std::size_t i = 0; i < count; i += vector_lanes) {
    const auto choice = hn::LoadU(ChoiceTag(), choices + i);
    const Packing in_range(ChoiceTag(), hn::And(hn::Gt(choice, hn::Set(ChoiceTag(), from - 1)),
                                                hn::Lt(choice, hn::Set(ChoiceTag(), to))));
    in_range.store(hn::LoadU(RealTag(), hours + i), RealTag(), out + taken);
    taken += in_range.count();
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

void get_cohort_loops(system::CohortLoops& out) {
  out = {wait_for_event, take_range, count_choices_from};
}

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(get_cohort_loops);

system::CohortLoops system::current_cohort_loops() {
  CohortLoops loops{};
  HWY_DYNAMIC_DISPATCH(get_cohort_loops)(loops);
  return loops;
}

}  // namespace upsetmc::kernels
#endif
