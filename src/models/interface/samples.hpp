#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "models/interface/latin_hypercube.hpp"
#include "models/interface/law.hpp"
#include "models/interface/target.hpp"

// The samples of `[uncertainty]`, which a plan holds as further cases.
namespace upsetmc::model {

/// What the samples of one sweep point share.
struct Sampling {
  TimedMeasure measure;
  std::vector<Law> laws;
  std::shared_ptr<LatinHypercube> hypercube;
};

/// A case with its uncertain inputs drawn. It has nothing to simulate if its measure has a closed
/// form. That is worked out when first needed, since most MPI ranks never need it.
class SampledCase final : public Case {
 public:
  /// `nominal` is null for the nominal case itself. If that has no closed form, none is sought.
  SampledCase(std::shared_ptr<const Case> drawn, RunSettings settings,
              std::shared_ptr<const Sampling> sampling, std::shared_ptr<const SampledCase> nominal)
      : drawn_(std::move(drawn)),
        settings_(std::move(settings)),
        sampling_(std::move(sampling)),
        nominal_(std::move(nominal)) {}

  const Case& drawn() const { return *drawn_; }
  std::optional<double> solved() const;

  std::optional<Simulation> simulation() const override {
    return solved() ? std::nullopt : drawn_->simulation();
  }
  BlockRunner prepare(const kernels::StopToken& stop) const override {
    return drawn_->prepare(stop);
  }

 private:
  std::shared_ptr<const Case> drawn_;
  RunSettings settings_;
  std::shared_ptr<const Sampling> sampling_;
  std::shared_ptr<const SampledCase> nominal_;
  mutable std::mutex guard_;
  mutable bool sought_ = false;
  mutable std::optional<double> solved_;
};

/// The samples of one nominal case.
struct CaseSamples {
  std::shared_ptr<const Sampling> sampling;
  std::size_t first = 0;  ///< The place of the first of them among the plan's cases.
  std::vector<std::shared_ptr<const SampledCase>> cases;
};

/// The laws of a point's `[uncertainty]`; none if it has no such table.
std::vector<Law> read_laws(const study::Point& point);

/// The rest of that table, for a point whose nominal values were read as `readings`.
std::shared_ptr<const Sampling> read_sampling(const study::Point& point,
                                              const ModelKind& model_kind,
                                              const RunSettings& settings,
                                              std::span<const study::Reading> readings);

/// For the handler of `error`, which came when the laws' keys had `settings`. Throws it as a fault
/// of the law that it names, or else of the sample, or else as it is.
[[noreturn]] void blame_laws(const InputError& error, std::span<const Law> laws,
                             std::span<const std::string> settings, bool in_sample = false);

}  // namespace upsetmc::model
