upsetmc_tests(upsetmc_circuit upsetmc_test_support Boost::headers)
