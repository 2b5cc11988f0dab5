#pragma once

#include <vector>

#include "models/interface/model_kind.hpp"
#include "models/radiation/design.hpp"

namespace upsetmc::radiation {

/// No ion in silicon reaches this LET, in MeV cm2/mg; uranium peaks near 120.
inline constexpr double impossible_let = 200;
/// A spectrum or a beam test that stays below this LET has been read in the wrong unit.
inline constexpr double trifling_let = 0.3;

Design read_design(model::Input& input);

/// Refuses a spectrum that is implausible or that contradicts itself.
SpectrumFile read_spectrum(const study::Value& path, const Particle& particle);

/// Refuses runs that are too few to fit.
std::vector<BeamRun> read_beam_runs(const study::Value& beam, const Particle& particle,
                                    double bits);

}  // namespace upsetmc::radiation
