upsetmc_layer(COLD PUBLIC upsetmc_interface PRIVATE upsetmc_system)
