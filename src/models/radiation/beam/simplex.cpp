#include "models/radiation/beam/simplex.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::radiation {
namespace {

using Objective = std::function<double(const Coordinates&)>;

Minimum descend(const Objective& function, const Coordinates& start, double tolerance) {
  constexpr int most_steps = 600;
  constexpr double first_size = 0.2;
  const auto along = [&](const Coordinates& from, const Coordinates& to, double share) {
    Coordinates at{};
    for (std::size_t k = 0; k < at.size(); ++k) at[k] = from[k] + share * (to[k] - from[k]);
    return Minimum{at, function(at)};
  };
  std::array<Minimum, 4> corners;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    Coordinates at = start;
    if (i > 0) at[i - 1] -= first_size;
    corners[i] = {at, function(at)};
  }
  for (int step = 0;; ++step) {
    std::ranges::sort(corners, {}, &Minimum::value);
    Minimum& worst = corners[3];
    if (step == most_steps || !(worst.value - corners[0].value > tolerance)) return corners[0];
    Coordinates centre{};
    for (std::size_t k = 0; k < centre.size(); ++k) {
      centre[k] = (corners[0].at[k] + corners[1].at[k] + corners[2].at[k]) / 3;
    }
    const Minimum mirrored = along(centre, worst.at, -1);
    if (mirrored.value < corners[0].value) {
      worst = std::ranges::min(along(centre, worst.at, -2), mirrored, {}, &Minimum::value);
    } else if (mirrored.value < corners[2].value) {
      worst = mirrored;
    } else if (const Minimum drawn_in =
                   along(centre, worst.at, mirrored.value < worst.value ? -0.5 : 0.5);
               drawn_in.value < std::min(worst.value, mirrored.value)) {
      worst = drawn_in;
    } else {
      for (std::size_t i = 1; i < corners.size(); ++i)
        corners[i] = along(corners[0].at, corners[i].at, 0.5);
    }
  }
}

}  // namespace

Minimum minimise(const Objective& function, const Coordinates& start, double tolerance) {
  // A simplex can collapse in a narrow valley, so a new one starts from where it stopped.
  constexpr int most_restarts = 4;
  Minimum best = descend(function, start, tolerance);
  for (int restart = 0; restart < most_restarts; ++restart) {
    const double before = best.value;
    best = descend(function, best.at, tolerance);
    if (!(before - best.value > 10 * tolerance)) break;
  }
  return best;
}

}  // namespace upsetmc::radiation
