upsetmc_layer(PUBLIC upsetmc_model upsetmc_kernels_system PRIVATE Boost::headers Eigen3::Eigen)
