upsetmc_layer(PUBLIC upsetmc_interface upsetmc_store PRIVATE OpenMP::OpenMP_CXX)
