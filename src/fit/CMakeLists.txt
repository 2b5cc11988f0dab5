upsetmc_layer(PUBLIC upsetmc_model PRIVATE Boost::headers)
