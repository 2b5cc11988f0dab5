file(GLOB harnesses CONFIGURE_DEPENDS "*_fuzz.cpp")

# Every layer that reads or models something; MPI and HDF5 stay out.
get_property(layers GLOBAL PROPERTY UPSETMC_LAYERS)
list(REMOVE_ITEM layers upsetmc_cli upsetmc_run upsetmc_store)

if(NOT UPSETMC_FUZZ)
  # Compiled but not linked, so that the harnesses keep up with the code and the linter sees them.
  add_library(fuzz_objects OBJECT ${harnesses})
  target_link_libraries(fuzz_objects PRIVATE ${layers})
  target_compile_options(fuzz_objects PRIVATE -O0)
  return()
endif()

foreach(harness IN LISTS harnesses)
  get_filename_component(name "${harness}" NAME_WE)
  add_executable(${name} "${harness}")
  target_link_libraries(${name} PRIVATE ${layers})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
endforeach()
