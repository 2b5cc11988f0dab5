#pragma once

#include <array>
#include <functional>

namespace upsetmc::radiation {

using Coordinates = std::array<double, 3>;

struct Minimum {
  Coordinates at{};
  double value = 0;
};

/// Nelder and Mead's search from `start`, to within `tolerance` of the value. It needs no
/// derivative, which a likelihood lacks wherever the onset passes a run.
Minimum minimise(const std::function<double(const Coordinates&)>& function,
                 const Coordinates& start, double tolerance);

}  // namespace upsetmc::radiation
