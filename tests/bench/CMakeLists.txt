# The benchmark compares kernels with plain loops of its own, so it may see every layer.
file(GLOB sources CONFIGURE_DEPENDS "*.cpp")
add_executable(upsetmc_bench ${sources})
get_target_property(models upsetmc_catalog LINK_LIBRARIES)
target_link_libraries(upsetmc_bench PRIVATE upsetmc_catalog upsetmc_test_support ${models}
                                            upsetmc_store Boost::headers)
target_compile_options(upsetmc_bench PRIVATE $<$<CONFIG:Release>:-O3>)
target_compile_definitions(upsetmc_bench PRIVATE
  UPSETMC_PROGRAM="${PROJECT_BINARY_DIR}/upsetmc" UPSETMC_ROOT="${PROJECT_SOURCE_DIR}")
set_target_properties(upsetmc_bench PROPERTIES
  UNITY_BUILD ${UPSETMC_UNITY} UNITY_BUILD_BATCH_SIZE 0
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
