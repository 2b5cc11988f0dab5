upsetmc_layer(PUBLIC fmt::fmt)

# Written now, for the linter, and again at each build, so that the commit is never stale.
set(version_source "${CMAKE_CURRENT_BINARY_DIR}/version.cpp")
set(write_version "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}"
                  "-DOUTPUT=${version_source}" -P "${PROJECT_SOURCE_DIR}/jobs/cmake/version.cmake")
execute_process(COMMAND ${write_version})
add_custom_target(upsetmc_version COMMAND ${write_version} BYPRODUCTS "${version_source}" VERBATIM)
target_sources(upsetmc_base PRIVATE "${version_source}")
set_source_files_properties("${version_source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(upsetmc_base upsetmc_version)
