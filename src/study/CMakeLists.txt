upsetmc_layer(PUBLIC upsetmc_base PRIVATE tomlplusplus::tomlplusplus)
