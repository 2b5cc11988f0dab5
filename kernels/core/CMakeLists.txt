upsetmc_layer(PUBLIC hwy::hwy PRIVATE Random123 Boost::headers)

# Three builds of each vector kernel on x86: AVX-512, AVX2 and the portable one. SVE is left out
# because its vectors have no size and cannot be members of a class.
target_compile_definitions(upsetmc_kernels_core PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
