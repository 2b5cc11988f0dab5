# Adds every folder below `parent` that has a CMakeLists.txt.
function(upsetmc_add_folders parent)
  file(GLOB lists CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${parent}/*/CMakeLists.txt"
       "${CMAKE_CURRENT_SOURCE_DIR}/${parent}/*/*/CMakeLists.txt")
  foreach(list IN LISTS lists)
    get_filename_component(folder "${list}" DIRECTORY)
    add_subdirectory("${folder}")
  endforeach()
endfunction()

# upsetmc_layer([COLD] [PUBLIC targets...] [PRIVATE targets...])
#
# Makes the current folder a library: src/study becomes upsetmc_study, src/models/dram becomes
# upsetmc_dram and kernels/core becomes upsetmc_kernels_core. A layer's include path holds a link to
# its own folder and nothing else, so an include of a layer that it does not name fails to compile.
# A COLD layer has no loop whose speed a user would notice, and is optimised less to build sooner.
function(upsetmc_layer)
  cmake_parse_arguments(USES "COLD" "" "PUBLIC;PRIVATE" ${ARGN})
  file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}")
  string(REGEX REPLACE "^src/" "" prefix "${folder}")
  string(REGEX REPLACE "^(models|results)/" "" name "${prefix}")
  string(REPLACE "/" "_" name "${name}")
  set(target upsetmc_${name})
  set_property(GLOBAL APPEND PROPERTY UPSETMC_LAYERS ${target})

  set(root "${PROJECT_BINARY_DIR}/layers/${name}")
  get_filename_component(parent "${root}/${prefix}" DIRECTORY)
  file(MAKE_DIRECTORY "${parent}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${root}/${prefix}" SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "*.cpp")
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${target} STATIC ${sources})
  target_include_directories(${target} PUBLIC "${root}")
  target_link_libraries(${target} PUBLIC ${USES_PUBLIC} PRIVATE ${USES_PRIVATE})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${UPSETMC_UNITY} UNITY_BUILD_BATCH_SIZE 0)

  # Highway includes a *_simd.cpp file once for each instruction set, so it must stand alone.
  list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(prefix MATCHES "^kernels/" AND NOT UPSETMC_SANITIZE)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O3>)
  elseif(USES_COLD)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
endfunction()
