upsetmc_layer(PUBLIC upsetmc_kernels_core PRIVATE Boost::headers)
target_compile_options(upsetmc_stats PRIVATE -fopenmp-simd)
