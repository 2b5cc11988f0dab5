#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "models/interface/each_index.hpp"
#include "models/interface/model_kind.hpp"
#include "models/interface/reading.hpp"
#include "study/source.hpp"

namespace upsetmc::model {

struct CaseSamples;

struct PlanOptions {
  bool samples = true;  ///< Whether `[uncertainty]` adds its samples.
  ProgressReport progress;
};

/// A study read into its cases. Reading checks every case, so bad input fails before any work.
class Plan {
 public:
  /// `models` must outlive the plan. `changes` are "KEY=VALUE" overrides that apply to each
  /// point, so unlike the source's they never alter the number of points.
  Plan(const study::Source& source, std::span<const ModelKind> model_kinds,
       std::span<const std::string> changes = {}, const PlanOptions& options = {});

  std::span<const ModelKind> model_kinds() const { return context_->model_kinds; }
  const ModelKind& model_kind() const { return *model_kind_; }
  const study::Study& study() const { return study_; }
  /// All that a run works on: the nominal cases, and after them the samples of `[uncertainty]`.
  const std::vector<PlannedCase>& cases() const { return cases_; }
  /// The cases that a summary shows.
  std::span<const PlannedCase> nominal_cases() const {
    return std::span(cases_).first(nominal_count_);
  }
  /// Those of each nominal case; empty without `[uncertainty]`.
  const std::vector<CaseSamples>& samples() const { return *samples_; }
  /// Finds, on all threads, the samples that have a closed form and need no trials.
  void solve_samples(const ProgressReport& progress) const;
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// The source with every file that was read, which needs no disk.
  study::Source source() const;
  /// The keys that are not swept, as they were understood.
  const findings::Pairs& understood() const { return understood_; }

  /// The study at one sweep point, in which an uncertain key that it leaves out has its median.
  study::Point point(std::size_t index, std::span<const std::string> overrides = {}) const;
  using Reread = PointRead;
  /// Reads one sweep point again, with further "KEY=VALUE" overrides. Safe from several threads.
  Reread reread(std::size_t point, std::span<const std::string> overrides = {}) const;

 private:
  PointRead read_nominal(const study::Point& point) const;
  void add_samples(std::span<const std::string> changes, const ProgressReport& progress);
  void add_samples_of_point(std::span<const PlannedCase> nominal,
                            std::span<const std::string> changes,
                            const std::function<void()>& count_one);
  void warn_of_samples();

  study::Source source_;
  std::shared_ptr<ReadingContext> context_;
  std::shared_ptr<const study::TextFile> file_;
  study::Study study_;
  const ModelKind* model_kind_;
  std::vector<PlannedCase> cases_;
  std::size_t nominal_count_ = 0;
  std::shared_ptr<std::vector<CaseSamples>> samples_;
  std::vector<std::string> warnings_;
  findings::Pairs understood_;
};

}  // namespace upsetmc::model
