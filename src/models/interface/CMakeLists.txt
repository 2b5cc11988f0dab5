upsetmc_layer(PUBLIC upsetmc_study upsetmc_findings upsetmc_stats
              PRIVATE Boost::headers OpenMP::OpenMP_CXX)
