#pragma once

namespace upsetmc::cli {

/// Runs one command line and returns the exit status.
int run_program(int argc, const char* const* argv) noexcept;

}  // namespace upsetmc::cli
