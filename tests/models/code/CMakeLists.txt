upsetmc_tests(upsetmc_code upsetmc_test_support Boost::headers)
