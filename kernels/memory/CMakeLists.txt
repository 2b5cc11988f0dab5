upsetmc_layer(PUBLIC upsetmc_kernels_core upsetmc_kernels_code PRIVATE Boost::headers)
