upsetmc_tests(upsetmc_base)
