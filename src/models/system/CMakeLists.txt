find_package(EXPAT REQUIRED)
upsetmc_layer(PUBLIC upsetmc_interface upsetmc_kernels_system
              PRIVATE Boost::headers Eigen3::Eigen EXPAT::EXPAT)

# Boost.Graph's get() would hide the one that disjoint_sets needs in the files that follow it.
set_source_files_properties(exact/chain/implicit_stepper.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
