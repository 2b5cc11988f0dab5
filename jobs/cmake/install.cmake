include(GNUInstallDirs)

# Libraries from environment modules are then found whether or not the modules are loaded.
set_target_properties(upsetmc PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS upsetmc)

set(manual "${PROJECT_BINARY_DIR}/upsetmc.1")
set(manual_frame "${PROJECT_SOURCE_DIR}/jobs/package/upsetmc.1.in")
set(manual_script "${PROJECT_SOURCE_DIR}/jobs/cmake/manual.cmake")
add_custom_command(OUTPUT "${manual}.gz"
  COMMAND "${CMAKE_COMMAND}" "-DPROGRAM=$<TARGET_FILE:upsetmc>" "-DVERSION=${PROJECT_VERSION}"
          "-DFRAME=${manual_frame}" "-DOUTPUT=${manual}" -P "${manual_script}"
  DEPENDS upsetmc "${manual_frame}" "${manual_script}" VERBATIM)
add_custom_target(upsetmc_manual ALL DEPENDS "${manual}.gz")
install(FILES "${manual}.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

install(FILES jobs/package/completion.bash RENAME upsetmc
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(PROGRAMS jobs/slurm_run.sbatch jobs/slurm_array.sh jobs/slurm_merge.sbatch jobs/pbs_run.pbs
        DESTINATION "${CMAKE_INSTALL_DATADIR}/upsetmc/jobs")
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
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, hdf5-tools, python3-h5py")
include(CPack)
