upsetmc_layer(PUBLIC upsetmc_kernels_core PRIVATE Boost::headers)
