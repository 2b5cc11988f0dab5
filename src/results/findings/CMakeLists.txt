upsetmc_layer(PUBLIC upsetmc_base)
