upsetmc_layer(COLD PUBLIC upsetmc_interface)
