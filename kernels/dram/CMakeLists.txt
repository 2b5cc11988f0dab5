upsetmc_layer(PUBLIC upsetmc_kernels_core upsetmc_kernels_code PRIVATE Boost::headers)

# In one unit with the decoders, GCC stops inlining its hot loop, which costs a tenth of its speed.
set_source_files_properties(simulator.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
