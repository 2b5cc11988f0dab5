#pragma once

#include <string>
#include <vector>

#include "kernels/core/isa.hpp"
#include "models/interface/plan.hpp"

namespace upsetmc::testing {

/// Reads a study named "study.toml" from text. `files` holds the files that it names; others are
/// read relative to the project's root.
model::Plan read_study(const std::string& text, const std::vector<model::ModelKind>& model_kinds,
                       const std::vector<std::string>& overrides = {}, study::Bundle files = {});

/// The message of the InputError that reading throws, or "accepted".
std::string refusal(const std::string& text, const std::vector<model::ModelKind>& model_kinds,
                    const std::vector<std::string>& overrides = {}, study::Bundle files = {});

/// All of a case's trials, block by block on this thread, as `run` would simulate them.
kernels::Tally simulate(const model::Plan& plan, std::size_t case_index = 0);

/// The p-value of the product's own KS check.
double ks_p_value(const kernels::Tally& tally, const model::LifetimeCurve& curve);

/// The asymptotic two-sample KS p-value; a little conservative, since the samples are binned.
double two_sample_p_value(const kernels::Tally& a, const kernels::Tally& b);

/// What the model itself says of a case; pass no tally for what `exact` would show.
findings::Findings describe(const model::Plan& plan, std::size_t case_index = 0,
                            const kernels::Tally* tally = nullptr);

/// Runs the vector kernels on one instruction set while it lives.
class UsingIsa {
 public:
  explicit UsingIsa(const std::string& name);
  UsingIsa(const UsingIsa&) = delete;
  UsingIsa& operator=(const UsingIsa&) = delete;
  ~UsingIsa();
};

}  // namespace upsetmc::testing
