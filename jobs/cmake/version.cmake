# Writes OUTPUT, a source file with VERSION and the commit of the checkout at SOURCE. The file is
# touched only when they change.
set(commit "")
if(EXISTS "${SOURCE}/.git")
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
                  WORKING_DIRECTORY "${SOURCE}" OUTPUT_VARIABLE commit
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT "#include \"base/version.hpp\"
const char* const upsetmc::program_version = \"${VERSION}\";
const char* const upsetmc::program_commit = \"${commit}\";
")
