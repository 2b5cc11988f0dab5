#pragma once

#include <span>
#include <vector>

namespace upsetmc::radiation {

/// An integral spectrum: the particles from all directions, per square centimetre and hour, above
/// each LET (in MeV cm2/mg) or energy (in MeV). It is linear between its points. No particle lies
/// below the first point, and those above the last are counted at the last.
struct Spectrum {
  std::vector<double> x;  ///< Ascending, and above zero.
  std::vector<double> flux;

  double above(double threshold) const;
};

/// From a table of either form, taken as a power law between its rows, or as a line beside a zero.
/// The points lie close enough for lines to follow it, however many or few the rows are.
Spectrum from_integral(std::span<const double> x, std::span<const double> flux);
Spectrum from_differential(std::span<const double> x, std::span<const double> density);

}  // namespace upsetmc::radiation
