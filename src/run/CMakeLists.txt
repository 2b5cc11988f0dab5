upsetmc_layer(PUBLIC upsetmc_interface upsetmc_store
              PRIVATE MPI::MPI_CXX OpenMP::OpenMP_CXX Threads::Threads)
