#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/interface/plan.hpp"

namespace upsetmc::solve {

/// The key that is solved for, and the study's cases with that key set free: a sweep over it is
/// dropped, and the study need not give it.
class Unknown {
 public:
  /// Refuses a key that is not a number, or that no case reads.
  Unknown(const study::Source& source, std::span<const model::ModelKind> model_kinds,
          std::string key);

  const model::Plan& plan() const { return *plan_; }
  /// As the study spells it.
  const std::string& key() const { return key_; }
  study::Dimension dimension() const { return dimension_; }
  bool was_swept() const { return was_swept_; }
  /// What its values are multiples of; 0 if it takes any.
  double quantum() const;
  /// The values to start a search from, over all that makes physical sense.
  std::vector<double> grid() const;
  /// The unit that the program holds it in, for JSON: "h".
  std::string unit() const;

  /// Round durations, longest first. A model with a period may be solvable at their multiples
  /// alone.
  std::vector<double> round_steps() const;
  /// "301 min", for a duration that is a whole number of some unit.
  std::optional<std::string> in_whole_units(double value) const;

  /// `value` for people; a rate is in the unit that the study uses.
  std::string shown(double value, int digits) const;
  /// `value` in full, as a study would give it.
  std::string written(double value) const;
  /// The override that gives the key the value `text`.
  std::string setting(const std::string& text) const { return typed_ + "=" + text; }
  /// What the model warns of when the key is `text` at a sweep point, and the plan did not.
  std::vector<std::string> warnings_at(std::size_t point, const std::string& text) const;

 private:
  std::optional<study::Reading> reading_in(const model::Plan& plan) const;
  void find_dimension(const study::Source& source, std::span<const model::ModelKind> model_kinds);
  void plan_with_a_value(const study::Source& source,
                         std::span<const model::ModelKind> model_kinds);

  std::string typed_;
  std::string key_;
  study::Dimension dimension_ = study::Dimension::number;
  std::optional<double> known_value_;  ///< One that the model accepts.
  std::string known_text_;             ///< Empty unless the study gives a value.
  bool was_swept_ = false;
  std::optional<model::Plan> plan_;
  std::shared_ptr<study::Files> files_;
  std::string study_path_;
};

}  // namespace upsetmc::solve
