#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "models/interface/case.hpp"
#include "results/findings/summary.hpp"
#include "study/study.hpp"

namespace upsetmc::model {

/// A case as a model returns it. The label tells apart several cases of one sweep point.
struct Variant {
  std::string label;
  std::shared_ptr<const Case> model;
};

/// A case in its place in the study.
struct PlannedCase {
  std::string name;
  std::string label;
  std::size_t point = 0;  ///< In the sweep.
  std::vector<findings::Parameter> parameters;
  RunSettings settings;
  std::shared_ptr<const Case> model;
};

/// Another study with a single case, named by this one. It may be kept and called later, from any
/// thread.
struct IncludedStudy {
  std::string kind;
  /// Its case, with further "KEY=VALUE" overrides.
  std::function<std::shared_ptr<const Case>(std::span<const std::string> overrides)> read;
  /// What its keys were understood as, without further overrides.
  std::vector<study::Reading> readings;
};

/// What a model reads one sweep point from.
class Input {
 public:
  virtual ~Input() = default;

  /// The model's own table.
  virtual study::Value model() const = 0;
  /// `[run]`, for the keys that only some models read: `engine`, `sampling` and `traces`.
  virtual const study::Table& run() const = 0;
  virtual const RunSettings& settings() const = 0;
  /// Makes the mission the horizon, unless the study gives a horizon or no mission.
  virtual void stop_at_mission() = 0;
  /// Whether the study is part of another, which shows its warnings but none of its findings.
  virtual bool is_included() const = 0;
  /// study::Source::version, for a key whose default was corrected after a release.
  virtual std::uint64_t study_version() const = 0;
  /// Shown once however many cases raise it, and again by `report`.
  virtual void warn(const Origin& origin, const std::string& message) = 0;
  /// For an uncertain input of the model's own, such as a parameter of a fit. Where the point is
  /// read as a sample of `[uncertainty]`, this is the quantile in (0, 1) to give that input, and
  /// otherwise nothing. Each name has its own, and is listed among the inputs that matter. An
  /// included study is part of the same sample. Keep what depends on it out of cached().
  virtual std::optional<double> uncertain_quantile(const std::string& /*name*/) {
    return std::nullopt;
  }
  /// Refuses a study with several cases, and studies that include each other.
  virtual IncludedStudy include(const study::Value& path,
                                std::span<const std::string> overrides = {}) = 0;

  /// The result of `make()`, computed once for each key over the whole sweep: a parsed netlist,
  /// say. The key must name the type and all that the result depends on.
  template <class T, class Make>
  std::shared_ptr<const T> cached(const std::string& key, Make make) {
    return std::static_pointer_cast<const T>(
        cached_any(key, [&] { return std::make_shared<const T>(make()); }));
  }

 protected:
  virtual std::shared_ptr<const void> cached_any(
      const std::string& key, const std::function<std::shared_ptr<const void>()>& make) = 0;
};

/// One kind of model: the table `[name]` of a study.
struct ModelKind {
  std::string name;
  /// How `upsetmc example` introduces the model, and the study that it lists first.
  std::string heading;
  std::string first_example;
  /// Whether its trials are lifetimes, which brings histograms, MTTF, KS and their plots.
  bool lifetimes = true;
  /// Usually one case with no label.
  std::function<std::vector<Variant>(Input&)> read;
  /// Optional: adds what spans the cases, and sets `columns` and `answer`. For lifetimes both
  /// hold a default already. What is said of `run.target` and `[uncertainty]` is added afterwards.
  std::function<void(std::span<const PlannedCase>, findings::Summary&)> conclude;
  /// Optional: a file with one of these endings runs without a study, as `[name] file_key = ...`.
  std::vector<std::string> file_suffixes;
  std::string file_key;
  /// Optional: the model's own way to judge `run.precision`, if its trials are not lifetimes.
  /// Returns how many of a tally's trials failed.
  std::function<std::uint64_t(const kernels::Tally&)> failures;
  /// What a target may bound, beside a lifetime's MTTF, unreliability and FIT. For a model whose
  /// trials are not lifetimes, the first is its main result.
  std::vector<Measure> measures;

  bool simulates() const { return lifetimes || failures; }
};

}  // namespace upsetmc::model
