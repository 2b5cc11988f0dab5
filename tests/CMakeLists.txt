if(UPSETMC_FUZZ)
  add_subdirectory(fuzz)
  return()
endif()

find_package(Catch2 REQUIRED)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  include_directories(SYSTEM "${PROJECT_SOURCE_DIR}/jobs/cmake/catch2-3")
endif()

# upsetmc_tests(targets...)
#
# Makes the current folder one Catch2 program: tests/study becomes build/tests/study_tests. The tests
# of a model's kernel join the model's program, since they are checked against its exact curves.
function(upsetmc_tests)
  get_filename_component(name "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "*.cpp"
       "${PROJECT_SOURCE_DIR}/tests/kernels/${name}/*.cpp")
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE upsetmc_test_main ${ARGN})
  target_compile_options(${name}_tests PRIVATE -O1)
  set_target_properties(${name}_tests PROPERTIES
    UNITY_BUILD ${UPSETMC_UNITY} UNITY_BUILD_BATCH_SIZE 0
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
  add_test(NAME ${name} COMMAND ${name}_tests WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
endfunction()

upsetmc_add_folders(.)
