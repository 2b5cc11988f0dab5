upsetmc_layer(PUBLIC fmt::fmt)
