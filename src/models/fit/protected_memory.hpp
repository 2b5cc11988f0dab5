#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/interface/model_kind.hpp"

namespace upsetmc::fit {

/// What a crossover is sought in.
enum class CrossoverKey { upset_rate, size };

/// The `[memory]` study that an implementation names, seen over one mission.
class ProtectedMemory {
 public:
  /// Refuses, at `named_at`, a study that is not a memory or that has no exact curve.
  ProtectedMemory(model::IncludedStudy study, double mission_hours, const study::Value& named_at);

  std::shared_ptr<const model::LifetimeCurve> curve() const;

  /// -ln R(mission) / mission: the constant rate that is as likely to fail within the mission, and
  /// so the one that adds to other rates.
  double fit() const { return fit_; }
  /// The same with every upset rate, or every size, multiplied by `factor`. Nothing if that takes
  /// the memory out of its supported range.
  std::optional<double> fit(CrossoverKey varied, double factor) const;

  /// Whether a memory with this FIT has less than one chance in 1e308 of lasting the mission.
  bool is_hopeless(double fit) const;

  /// False when some rate, or some size, is in another file, which an override cannot reach.
  bool scales(CrossoverKey varied) const {
    return varied == CrossoverKey::size ? !extents_.empty() : !rates_.empty();
  }

  /// Nothing when the study has no single rate, as under a profile of several.
  std::optional<double> upset_rate() const { return upset_rate_; }
  /// Sizes are rounded up to whole words.
  double words(double factor) const;
  double bits(double factor) const;

 private:
  struct Extent {
    study::Reading reading;
    double words = 0;
    double data_bits = 0;
  };

  std::vector<std::string> overrides(CrossoverKey varied, double factor) const;

  model::IncludedStudy study_;
  double mission_hours_;
  double fit_ = 0;
  std::optional<double> upset_rate_;
  std::vector<study::Reading> rates_;
  std::vector<Extent> extents_;
};

}  // namespace upsetmc::fit
