# The one list of models. Each is a folder src/NAME whose subject.hpp declares NAME::subject().
set(subjects memory rcpu system dram circuit fit criticality)

set(includes "")
set(calls "")
set(targets "")
foreach(name IN LISTS subjects)
  string(APPEND includes "#include \"${name}/subject.hpp\"\n")
  string(APPEND calls "${name}::subject(), ")
  list(APPEND targets upsetmc_${name})
endforeach()
file(CONFIGURE OUTPUT subject_list.hpp
     CONTENT "#pragma once\n${includes}#define UPSETMC_SUBJECTS ${calls}\n")

upsetmc_layer(PUBLIC upsetmc_model PRIVATE ${targets})
target_include_directories(upsetmc_catalog PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
