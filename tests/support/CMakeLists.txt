add_library(upsetmc_test_main STATIC main.cpp)
target_link_libraries(upsetmc_test_main PUBLIC Catch2::Catch2)
target_compile_definitions(upsetmc_test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)
target_compile_options(upsetmc_test_main PRIVATE -O0)
target_include_directories(upsetmc_test_main PUBLIC "${PROJECT_SOURCE_DIR}/tests")

add_library(upsetmc_test_support STATIC studies.cpp)
target_link_libraries(upsetmc_test_support PUBLIC upsetmc_interface)
target_include_directories(upsetmc_test_support PUBLIC "${PROJECT_SOURCE_DIR}/tests")
