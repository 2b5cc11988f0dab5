#include "kernels/core/isa.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/core/isa_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

static_assert((HWY_TARGET & (HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR)) != 0,
              "a result file would name this target and its arithmetic wrongly");

std::int64_t dispatched_target() { return HWY_TARGET; }

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(dispatched_target);

namespace {

std::string target_name(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  if (target == HWY_AVX2) return "avx2";
  if (target == HWY_NEON) return "neon";
  return "portable";
}

/// Taken once, before any selection hides a target.
const std::vector<std::int64_t>& available_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

}  // namespace

std::vector<std::string> available_isas() {
  std::vector<std::string> names;
  for (const std::int64_t target : available_targets()) names.push_back(target_name(target));
  return names;
}

bool select_isa(std::string_view name) {
  for (const std::int64_t target : available_targets()) {
    if (target_name(target) != name) continue;
    // Better targets have lower bits.
    hwy::DisableTargets(target - 1);
    return true;
  }
  return false;
}

std::string current_isa() { return target_name(HWY_DYNAMIC_DISPATCH(dispatched_target)()); }

bool fused_arithmetic() { return current_isa() != "portable"; }

}  // namespace upsetmc::kernels
#endif
