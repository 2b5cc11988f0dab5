upsetmc_layer(PUBLIC upsetmc_interface PRIVATE Boost::headers)
