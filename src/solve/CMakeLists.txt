upsetmc_layer(PUBLIC upsetmc_model PRIVATE OpenMP::OpenMP_CXX)
