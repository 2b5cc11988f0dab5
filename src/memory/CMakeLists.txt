upsetmc_layer(PUBLIC upsetmc_model upsetmc_kernels_memory PRIVATE Boost::headers)
