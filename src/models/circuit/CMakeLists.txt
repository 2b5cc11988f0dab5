upsetmc_layer(PUBLIC upsetmc_interface upsetmc_kernels_circuit)

# The program has Yosys do just what jobs/verilog-to-blif.sh does.
set(script "${PROJECT_SOURCE_DIR}/jobs/synthesis.ys")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${script}")
file(READ "${script}" commands)
file(CONFIGURE OUTPUT generated/synthesis_commands.hpp @ONLY CONTENT
     "#pragma once\ninline constexpr const char* synthesis_commands = R\"ys(@commands@)ys\";\n")
target_include_directories(upsetmc_circuit PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

# Three units in place of one, so that a build can share this large layer between cores.
get_target_property(sources upsetmc_circuit SOURCES)
foreach(source IN LISTS sources)
  file(RELATIVE_PATH path "${CMAKE_CURRENT_SOURCE_DIR}" "${source}")
  set(unit study)
  if(path MATCHES "^(netlist|compile)/")
    set(unit logic)
  elseif(path MATCHES "^read/(formats|verilog)/")
    set(unit formats)
  endif()
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${unit})
endforeach()
set_target_properties(upsetmc_circuit PROPERTIES UNITY_BUILD_MODE GROUP)
