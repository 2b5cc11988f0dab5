upsetmc_layer(PUBLIC upsetmc_interface PRIVATE OpenMP::OpenMP_CXX)
