upsetmc_layer(PUBLIC upsetmc_study upsetmc_kernels_core Threads::Threads
              PRIVATE upsetmc_stats HDF5::HDF5)
if(HDF5_IS_PARALLEL)
  # Its header includes mpi.h, though only rank 0 ever opens a file.
  target_link_libraries(upsetmc_store PRIVATE MPI::MPI_CXX)
endif()
