upsetmc_layer(PUBLIC upsetmc_model)
