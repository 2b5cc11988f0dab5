upsetmc_layer(COLD PUBLIC upsetmc_interface PRIVATE Boost::headers)
