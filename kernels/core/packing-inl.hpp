// Moves chosen lanes to the front. Highway includes this header once for each instruction set.
#if defined(UPSETMC_PACKING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef UPSETMC_PACKING_INL
#undef UPSETMC_PACKING_INL
#else
#define UPSETMC_PACKING_INL
#endif

#include <array>

#include "kernels/core/random-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

/// For each mask, the numbers of its lanes from the lowest, four bits each.
inline constexpr auto lanes_of_mask = [] {
  std::array<std::uint64_t, std::size_t{1} << vector_lanes> all{};
  for (std::size_t mask = 0; mask < all.size(); ++mask) {
    for (std::size_t lane = vector_lanes; lane-- > 0;) {
      if ((mask >> lane & 1U) != 0) all[mask] = all[mask] << 4U | lane;
    }
  }
  return all;
}();

/// In place of Highway 1.0's Compress, which under GCC copies its table to the stack at each call.
class Packing {
 public:
  template <class Tag>
  HWY_INLINE Packing(Tag tag, hn::Mask<Tag> kept) {
    std::array<std::uint8_t, 8> mask{};
    hn::StoreMaskBits(tag, kept, mask.data());
    const Bits shifts = hn::ShiftLeft<2>(hn::Iota(BitsTag(), 0));
    lanes_ = hn::And(hn::Shr(hn::Set(BitsTag(), lanes_of_mask[mask[0]]), shifts),
                     hn::Set(BitsTag(), vector_lanes - 1));
    count_ = hwy::PopCount(mask[0]);
  }

  /// Writes a whole vector, of which the first count() lanes are the kept ones.
  template <class Tag>
  HWY_INLINE void store(hn::Vec<Tag> values, Tag tag, hn::TFromD<Tag>* out) const {
    const Bits packed =
        hn::TableLookupLanes(hn::BitCast(BitsTag(), values), hn::IndicesFromVec(BitsTag(), lanes_));
    hn::StoreU(hn::BitCast(tag, packed), tag, out);
  }
  std::size_t count() const { return count_; }

 private:
  Bits lanes_;
  std::size_t count_;
};

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
