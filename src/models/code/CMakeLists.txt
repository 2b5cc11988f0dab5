upsetmc_layer(PUBLIC upsetmc_interface upsetmc_kernels_code PRIVATE Boost::headers)
