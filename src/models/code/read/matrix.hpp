#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/code/code.hpp"
#include "study/files.hpp"

namespace upsetmc::code {

/// Reads a parity-check matrix as rows of 0 and 1. It checks that the rows are of one length, are
/// independent, and leave room for data. The code is yet to be told what it corrects and detects.
kernels::code::Code parse_matrix(const study::TextFile& file);

/// The outcome of a search for a codeword with few ones.
struct LightCodeword {
  /// No codeword but 0 has fewer ones than this.
  std::uint32_t distance = 1;
  /// The bits of one that has just so many; empty if the search ran out of time or room first.
  std::vector<std::uint32_t> bits;
};

LightCodeword lightest_codeword(const kernels::code::Columns& columns);

}  // namespace upsetmc::code
