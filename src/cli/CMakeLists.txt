upsetmc_layer(COLD PRIVATE upsetmc_catalog upsetmc_run upsetmc_summary upsetmc_solve upsetmc_report
                      CLI11::CLI11)

add_executable(upsetmc main.cpp)
target_link_libraries(upsetmc PRIVATE upsetmc_cli)
set_target_properties(upsetmc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
