include(GNUInstallDirs)

# Libraries from environment modules are then found whether or not the modules are loaded.
set_target_properties(upsetmc PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS upsetmc)

set(manual "${PROJECT_BINARY_DIR}/upsetmc.1")
set(manual_frame "${PROJECT_SOURCE_DIR}/jobs/package/upsetmc.1.in")
set(manual_script "${PROJECT_SOURCE_DIR}/jobs/cmake/manual.cmake")
set(manual_program "$<TARGET_FILE:upsetmc>")
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  set(manual_program "")
endif()
add_custom_command(OUTPUT "${manual}.gz"
  COMMAND "${CMAKE_COMMAND}" "-DPROGRAM=${manual_program}" "-DVERSION=${PROJECT_VERSION}"
          "-DEMULATOR=${CMAKE_CROSSCOMPILING_EMULATOR}"
          "-DFRAME=${manual_frame}" "-DOUTPUT=${manual}" -P "${manual_script}"
  DEPENDS upsetmc "${manual_frame}" "${manual_script}" VERBATIM)
add_custom_target(upsetmc_manual ALL DEPENDS "${manual}.gz")
install(FILES "${manual}.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

install(FILES jobs/package/completion.bash RENAME upsetmc
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(PROGRAMS jobs/slurm_run.sbatch jobs/slurm_array.sh jobs/slurm_merge.sbatch jobs/pbs_run.pbs
        DESTINATION "${CMAKE_INSTALL_DATADIR}/upsetmc/jobs")

# Where Python looks depends on the prefix, which is known only at the time of installing.
set(UPSETMC_PYTHON_DIR "" CACHE STRING "Where the Python package goes, below the prefix")
find_package(Python3 QUIET COMPONENTS Interpreter)
set(python python3)
if(Python3_FOUND)
  set(python "python${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR}")
endif()
install(CODE "
  set(python_dir \"lib/${python}/site-packages\")
  if(NOT \"${UPSETMC_PYTHON_DIR}\" STREQUAL \"\")
    set(python_dir \"${UPSETMC_PYTHON_DIR}\")
  elseif(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES \"(^|/_CPack_Packages/.*)/usr/?$\")
    set(python_dir lib/python3/dist-packages)
  elseif(EXISTS /etc/debian_version AND CMAKE_INSTALL_PREFIX MATCHES \"^/usr/local/?$\")
    set(python_dir lib/${python}/dist-packages)
  endif()")
install(DIRECTORY src/python/upsetmc DESTINATION "\${python_dir}" PATTERN __pycache__ EXCLUDE)

install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The UpsetMC authors")
set(CPACK_PACKAGE_DESCRIPTION "Estimates the lifetimes and failure probabilities of scrubbed \
memories, DRAM,\nredundant systems and circuits, on MPI ranks and OpenMP threads, and checks\n\
them against exact solutions.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# No library brings mpirun.
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-pandas)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, hdf5-tools, python3-h5py, python3-matplotlib")
include(CPack)
