#include "cli/program.hpp"

int main(int argc, char** argv) { return upsetmc::cli::run_program(argc, argv); }
