upsetmc_layer(PUBLIC hwy::hwy PRIVATE Random123 Boost::headers)

# Only the builds that isa_simd.cpp names, whatever others a newer Highway offers: AVX-512, AVX2, NEON
# and the portable one. SVE's vectors have no size and so cannot be members of a class.
target_compile_definitions(upsetmc_kernels_core PUBLIC
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))")
