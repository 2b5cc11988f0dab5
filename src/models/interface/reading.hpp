#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "models/interface/model_kind.hpp"
#include "study/source.hpp"

namespace upsetmc::model {

/// What the points of one study share while they are read.
struct ReadingContext {
  ReadingContext(std::span<const ModelKind> known, std::shared_ptr<study::Files> source,
                 std::uint64_t version = study::current_version)
      : model_kinds(known), files(std::move(source)), study_version(version) {}

  /// Parses a study, or wraps a model's own file in one.
  study::Study parse(const study::TextFile& file, std::span<const std::string> overrides) const;
  const ModelKind& model_kind_of(const study::Study& study) const;

  std::span<const ModelKind> model_kinds;
  std::shared_ptr<study::Files> files;
  std::uint64_t study_version;
  std::recursive_mutex guard;  ///< Over the members below.
  std::map<std::string, std::shared_ptr<const void>> cache;
  std::vector<std::string> warnings;
};

class LatinHypercube;
struct Sampling;

/// The sample of `[uncertainty]` that a point is read as, if any.
struct SamplePlace {
  std::shared_ptr<LatinHypercube> hypercube;
  std::size_t index = 0;
};

struct PointRead {
  RunSettings settings;
  std::vector<Variant> variants;
  std::vector<study::Reading> readings;
  /// Those of the studies that the point includes, under the keys that name them.
  std::vector<study::Reading> included_readings;
  std::shared_ptr<const Sampling> sampling;  ///< Of a plan's point with `[uncertainty]`.
};

/// Reads one sweep point. `chain` holds the paths of the study and of those that include it.
PointRead read_point(ReadingContext& context, const ModelKind& model_kind,
                     const study::Point& point, const std::vector<std::string>& chain,
                     const SamplePlace& sample = {});

}  // namespace upsetmc::model
