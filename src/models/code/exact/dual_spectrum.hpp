#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "kernels/code/code.hpp"

namespace upsetmc::code {

/// Calls `visit(syndrome, weight)` for each pattern that the decoder removes, the empty one too.
void for_each_correctable(const kernels::code::Code& code, const kernels::code::Columns& columns,
                          const std::function<void(std::uint64_t, std::uint32_t)>& visit);

/// The sums u of rows of a binary parity-check matrix, by their number of ones.
struct DualSpectrum {
  struct Line {
    std::uint32_t weight = 0;
    std::int64_t words = 0;
    /// The sum, over these u and over the correctable patterns e, of (-1)^(u.e).
    std::int64_t correctable = 0;
  };

  std::uint32_t rows = 0;
  std::vector<Line> lines;
};

/// Nothing if the matrix has more than 24 rows.
std::optional<DualSpectrum> dual_spectrum(const kernels::code::Code& code);

}  // namespace upsetmc::code
