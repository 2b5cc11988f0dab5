upsetmc_layer(COLD PUBLIC upsetmc_interface upsetmc_store
              PRIVATE MPI::MPI_CXX OpenMP::OpenMP_CXX Threads::Threads)
