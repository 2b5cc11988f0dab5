upsetmc_layer(PUBLIC upsetmc_model upsetmc_store PRIVATE OpenMP::OpenMP_CXX)
