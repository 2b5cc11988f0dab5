cmake_minimum_required(VERSION 3.20)
project(upsetmc VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Parallel Monte Carlo reliability simulator")

option(UPSETMC_TESTS "Build the tests and the benchmark" OFF)
option(UPSETMC_WERROR "Treat compiler warnings as errors" OFF)
option(UPSETMC_UNITY "Compile each layer as one unit: a faster clean build, slower edits" ON)
option(UPSETMC_FUZZ "Build the libFuzzer harnesses (needs Clang)" OFF)
set(UPSETMC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(jobs/cmake/compiler.cmake)
include(jobs/cmake/libraries.cmake)
include(jobs/cmake/layers.cmake)

upsetmc_add_folders(kernels)
upsetmc_add_folders(src)
include(jobs/cmake/install.cmake)

if(UPSETMC_TESTS OR UPSETMC_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
