#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "models/interface/model_kind.hpp"
#include "models/interface/reading.hpp"
#include "study/source.hpp"

namespace upsetmc::model {

/// A study read into its cases. Reading checks every case, so bad input fails before any work.
class Plan {
 public:
  /// `models` must outlive the plan. `changes` are "KEY=VALUE" overrides that apply to each
  /// point, so unlike the source's they never alter the number of points.
  Plan(const study::Source& source, std::span<const ModelKind> model_kinds,
       std::span<const std::string> changes = {});

  std::span<const ModelKind> model_kinds() const { return context_->model_kinds; }
  const ModelKind& model_kind() const { return *model_kind_; }
  const study::Study& study() const { return study_; }
  const std::vector<PlannedCase>& cases() const { return cases_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// The source with every file that was read, which needs no disk.
  study::Source source() const;
  /// The keys that are not swept, as they were understood.
  const findings::Pairs& understood() const { return understood_; }

  using Reread = PointRead;
  /// Reads one sweep point again, with further "KEY=VALUE" overrides. Safe from several threads.
  Reread reread(std::size_t point, std::span<const std::string> overrides = {}) const;

 private:
  study::Source source_;
  std::shared_ptr<ReadingContext> context_;
  std::shared_ptr<const study::TextFile> file_;
  study::Study study_;
  const ModelKind* model_kind_;
  std::vector<PlannedCase> cases_;
  std::vector<std::string> warnings_;
  findings::Pairs understood_;
};

}  // namespace upsetmc::model
