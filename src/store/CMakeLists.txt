upsetmc_layer(PUBLIC upsetmc_study upsetmc_kernels_core PRIVATE upsetmc_stats hdf5::hdf5)
