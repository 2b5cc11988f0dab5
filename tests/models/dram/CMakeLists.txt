upsetmc_tests(upsetmc_dram upsetmc_test_support Boost::headers)
