# Writes the man page OUTPUT, and OUTPUT.gz, from FRAME and from what PROGRAM --help prints, so
# that the page cannot fall behind the command line.

function(read_help result)
  # A build inside an MPI job step must not look like a rank, since only rank 0 prints.
  execute_process(COMMAND "${CMAKE_COMMAND}" -E env --unset=OMPI_COMM_WORLD_RANK --unset=PMIX_RANK
                          --unset=PMI_RANK "${PROGRAM}" ${ARGN} --help
                  OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

function(help_as_roff text result)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  string(REGEX REPLACE "\n  -h,--help[^\n]*" "" text "${text}")
  string(REGEX REPLACE "\n(Positionals|Options):" "" text "${text}")
  string(REGEX REPLACE "^([^\n]*)\nUsage: ([^\n]*)" ".B \\2\n.PP\n\\1." text "${text}")
  string(REGEX REPLACE "\nExample:\n  ([^\n]*)" "\n.PP\n.EX\n$ \\1\n.EE" text "${text}")
  string(REGEX REPLACE "\n  ([^ \n]+( [^ \n]+)*)[ \n]+" "\n.TP\n.B \\1\n\\\\&" text "${text}")
  string(REGEX REPLACE "\n[.]B ([A-Z]+) [A-Z][^ \n]*" "\n.B \\1" text "${text}")
  string(REPLACE " REQUIRED\n" " \\fR(required)\n" text "${text}")
  string(REPLACE ",--" ", --" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\n+" "\n" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

read_help(overview)
string(REGEX REPLACE ".*\nSubcommands:(.*)\nExample:.*" "\\1" overview "${overview}")
string(REGEX MATCHALL "\n  [a-z-]+" names "${overview}")
set(COMMANDS "")
foreach(name IN LISTS names)
  string(STRIP "${name}" name)
  read_help(help ${name})
  help_as_roff("${help}" section)
  string(APPEND COMMANDS ".SS ${name}\n${section}")
endforeach()
string(STRIP "${COMMANDS}" COMMANDS)
string(TIMESTAMP DATE "%Y-%m-%d" UTC)

configure_file("${FRAME}" "${OUTPUT}" @ONLY)
file(ARCHIVE_CREATE OUTPUT "${OUTPUT}.gz" PATHS "${OUTPUT}" FORMAT raw COMPRESSION GZip)
