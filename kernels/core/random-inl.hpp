// Random vectors for *_simd.cpp files. Highway includes this header once for each instruction set.
#if defined(UPSETMC_RANDOM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef UPSETMC_RANDOM_INL
#undef UPSETMC_RANDOM_INL
#else
#define UPSETMC_RANDOM_INL
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "kernels/core/random.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using RealTag = hn::CappedTag<double, 8>;
using BitsTag = hn::RebindToUnsigned<RealTag>;
using Reals = hn::Vec<RealTag>;
using Bits = hn::Vec<BitsTag>;
inline constexpr std::size_t vector_lanes = hn::MaxLanes(RealTag());

/// Strictly between 0 and 1, from the top 52 bits.
HWY_INLINE Reals to_uniform(Bits bits) {
  const Bits one = hn::Set(BitsTag(), 0x3FF0000000000000U);
  const Reals from_one_to_two = hn::BitCast(RealTag(), hn::Or(hn::ShiftRight<12>(bits), one));
  return hn::Sub(from_one_to_two, hn::Set(RealTag(), 1 - 0x1p-53));
}

/// Exponential with mean 1. The uniform is never 0, where Highway's Log returns garbage.
HWY_INLINE Reals to_exponential(Bits bits) { return hn::Neg(hn::Log(RealTag(), to_uniform(bits))); }

/// `vector_lanes` of a Stream's lanes, held in registers and written back on destruction. Results
/// match across vector widths if each lane's values go to the same trials on every width. It
/// bypasses Generator::boost, so a kernel takes its variates from Stream's fills instead.
class VectorLanes {
 public:
  HWY_INLINE VectorLanes(Stream& stream, std::size_t first_lane)
      : home_(stream.state() + first_lane),
        a_(hn::Load(BitsTag(), home_)),
        b_(hn::Load(BitsTag(), home_ + stream_lanes)),
        c_(hn::Load(BitsTag(), home_ + 2 * stream_lanes)),
        d_(hn::Load(BitsTag(), home_ + 3 * stream_lanes)) {}
  VectorLanes(const VectorLanes&) = delete;
  VectorLanes& operator=(const VectorLanes&) = delete;
  HWY_INLINE ~VectorLanes() {
    hn::Store(a_, BitsTag(), home_);
    hn::Store(b_, BitsTag(), home_ + stream_lanes);
    hn::Store(c_, BitsTag(), home_ + 2 * stream_lanes);
    hn::Store(d_, BitsTag(), home_ + 3 * stream_lanes);
  }

  /// One step of xoshiro256++ (Blackman and Vigna, "Scrambled Linear Pseudorandom Number
  /// Generators").
  HWY_INLINE Bits bits() {
    const Bits result = hn::Add(hn::RotateRight<64 - 23>(hn::Add(a_, d_)), a_);
    const Bits shifted = hn::ShiftLeft<17>(b_);
    c_ = hn::Xor(c_, a_);
    d_ = hn::Xor(d_, b_);
    b_ = hn::Xor(b_, c_);
    a_ = hn::Xor(a_, d_);
    c_ = hn::Xor(c_, shifted);
    d_ = hn::RotateRight<64 - 45>(d_);
    return result;
  }
  HWY_INLINE Reals uniform() { return to_uniform(bits()); }
  HWY_INLINE Reals exponential() { return to_exponential(bits()); }

 private:
  std::uint64_t* home_;
  Bits a_, b_, c_, d_;
};

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
