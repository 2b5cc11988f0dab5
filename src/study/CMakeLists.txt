find_package(ZLIB REQUIRED)
upsetmc_layer(PUBLIC upsetmc_base PRIVATE tomlplusplus::tomlplusplus ZLIB::ZLIB)
target_compile_definitions(upsetmc_study PRIVATE ZLIB_CONST)

# Builds every file of data/ into the program. This runs while configuring, so that the linter
# finds the result without a build, and again whenever one of the files changes.
set(data "${PROJECT_SOURCE_DIR}/data")
file(GLOB_RECURSE paths CONFIGURE_DEPENDS RELATIVE "${data}" "${data}/*")
list(FILTER paths EXCLUDE REGEX "(^|/)\\.|~$")
list(SORT paths)
set(entries "")
foreach(path IN LISTS paths)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${data}/${path}")
  file(READ "${data}/${path}" hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND entries "{R\"(${path})\", \"${escaped}\"sv},\n")
endforeach()
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated")
file(WRITE "${generated}/examples.new" "${entries}")
execute_process(COMMAND "${CMAKE_COMMAND}" -E copy_if_different examples.new examples.inc
                WORKING_DIRECTORY "${generated}" COMMAND_ERROR_IS_FATAL ANY)
target_include_directories(upsetmc_study PRIVATE "${generated}")
set_source_files_properties(examples.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
