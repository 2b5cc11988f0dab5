#pragma once

#include <span>

#include "models/interface/model_kind.hpp"
#include "models/radiation/design.hpp"

namespace upsetmc::radiation {

/// The rates by source, the fits, and how each spectrum was read.
void describe_rates(const Design& design, double confidence, findings::Findings& out);
/// The simulated rate of the ions, beside the integral.
void describe_simulation(const SpaceSource& ions, const kernels::Tally& tally, double confidence,
                         findings::Findings& out);
/// The cross-section with its runs, the spectrum, and where in it the upsets come from.
void add_plots(const SpaceSource& source, double confidence, findings::Findings& out);
/// The neutron flux against altitude, at the source's rigidity.
void add_plots(const NeutronSource& source, findings::Findings& out);

/// The answer to a study of one case, whose fields are given.
std::string answer_of(const Design& design, const findings::Record& fields, double confidence);
/// What a study that includes this one must be told, since it takes the rate without the summary.
std::vector<std::string> warnings_when_included(const Design& design, double confidence);

}  // namespace upsetmc::radiation
