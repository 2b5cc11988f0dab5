#pragma once

#include <optional>
#include <string>

#include "models/interface/case.hpp"

namespace upsetmc::solve {

/// A bound on the MTTF or on the unreliability. A bound on the reliability is held as the latter.
struct Target {
  bool of_mttf = true;
  bool at_least = true;
  double bound = 0;
  std::optional<double>
      at_hours;  ///< When the unreliability is taken, if not at the mission's end.

  /// The MTTF or the unreliability; NaN if there is no time to take that at.
  double measure(const model::LifetimeCurve& curve, const model::RunSettings& settings) const;
  bool met_by(double measured) const { return at_least ? measured >= bound : measured <= bound; }
  /// "MTTF" or "unreliability".
  std::string measure_name() const { return of_mttf ? "MTTF" : "unreliability"; }
  std::string show(double measured, int digits = 4) const;
  /// "mttf >= 15 years".
  std::string text() const;
};

/// Reads "mttf >= 15 years", "unreliability <= 1e-4" or "reliability >= 99.9% at 10 years".
Target read_target(const std::string& text);

}  // namespace upsetmc::solve
