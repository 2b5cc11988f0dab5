#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/core/random_simd.cpp"
#include <hwy/foreach_target.h>

#include <algorithm>

#include "kernels/core/random-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::HWY_NAMESPACE {

void fill_with_bits(Stream& stream, std::uint64_t* out, std::size_t count) {
  for (std::size_t lane = 0; lane < stream_lanes; lane += vector_lanes) {
    VectorLanes lanes(stream, lane);
    for (std::size_t i = lane; i < count; i += stream_lanes) {
      hn::StoreU(lanes.bits(), BitsTag(), out + i);
    }
  }
}

void fill_with_uniforms(Stream& stream, double* out, std::size_t count) {
  for (std::size_t lane = 0; lane < stream_lanes; lane += vector_lanes) {
    VectorLanes lanes(stream, lane);
    for (std::size_t i = lane; i < count; i += stream_lanes) {
      hn::StoreU(lanes.uniform(), RealTag(), out + i);
    }
  }
}

void fill_with_exponentials(Stream& stream, double* out, std::size_t count) {
  for (std::size_t lane = 0; lane < stream_lanes; lane += vector_lanes) {
    VectorLanes lanes(stream, lane);
    for (std::size_t i = lane; i < count; i += stream_lanes) {
      hn::StoreU(lanes.exponential(), RealTag(), out + i);
    }
  }
}

}  // namespace upsetmc::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels {

HWY_EXPORT(fill_with_bits);
HWY_EXPORT(fill_with_uniforms);
HWY_EXPORT(fill_with_exponentials);

void Stream::fill_bits(std::span<std::uint64_t> out) {
  if (boost_) return std::generate(out.begin(), out.end(), [this] { return boost_.bits(); });
  HWY_DYNAMIC_DISPATCH(fill_with_bits)(*this, out.data(), out.size());
}

void Stream::fill_uniform(std::span<double> out) {
  if (boost_) return std::generate(out.begin(), out.end(), [this] { return boost_.uniform(); });
  HWY_DYNAMIC_DISPATCH(fill_with_uniforms)(*this, out.data(), out.size());
}

void Stream::fill_exponential(std::span<double> out) {
  if (boost_) return std::generate(out.begin(), out.end(), [this] { return boost_.exponential(); });
  HWY_DYNAMIC_DISPATCH(fill_with_exponentials)(*this, out.data(), out.size());
}

}  // namespace upsetmc::kernels
#endif
