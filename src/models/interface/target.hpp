#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "models/interface/model_kind.hpp"

namespace upsetmc::model {

/// The measures that every lifetime has.
enum class LifetimeMeasure { mttf, unreliability, failure_rate };

/// In FIT, the constant failure rate that gives the unreliability `failed` at `hours`.
double equivalent_fit(double failed, double hours);

/// A measure, and the time that it is taken at.
struct TimedMeasure {
  Measure measure;
  std::optional<LifetimeMeasure> of_lifetime;  ///< Nothing for a model's own.
  std::optional<double> at_hours;              ///< If not at the mission's end.
  std::string at_text;

  std::optional<double> hours(const RunSettings& settings) const {
    return at_hours ? at_hours : settings.mission_hours;
  }
  bool lacks_time(const RunSettings& settings) const {
    return measure.needs_mission && !hours(settings);
  }
  /// "unreliability at 5 years". Pass no `mission_text` where the cases' missions differ.
  std::string label(const std::string& mission_text) const;
  /// "Failure rate over 5 years (FIT)".
  std::string heading(const std::string& mission_text) const;
  /// "12.5 FIT".
  std::string shown(double value) const;
  /// For a measure of the lifetime; nothing if it lacks a time.
  std::optional<double> on_curve(const LifetimeCurve& curve, const RunSettings& settings) const;
  /// Nothing where there is no closed form.
  std::optional<double> solved(const Case& model, const RunSettings& settings) const;
};

TimedMeasure lifetime_measure(LifetimeMeasure which);

/// The measure that a model's users call `name`. `key` and `origin` say where that was written.
TimedMeasure read_measure(std::string_view name, const ModelKind& model_kind, std::string_view key,
                          const Origin& origin);

/// What a study with no target is mainly about; nothing for a model with no measures.
std::optional<TimedMeasure> main_measure(const ModelKind& model_kind, const RunSettings& settings);

/// The mission that all the cases have, as the user wrote it; empty if there is no such one.
std::string shared_mission(std::span<const PlannedCase> planned);

/// A bound on a measure. A bound on the reliability is held as one on the unreliability.
struct Target : TimedMeasure {
  bool at_least = true;
  double bound = 0;
  std::string bound_text;  ///< In the user's unit.

  bool met_by(double measured) const { return at_least ? measured >= bound : measured <= bound; }
  /// "mttf >= 15 years".
  std::string text() const;
  /// "target of at most 1e-4 for the unreliability at 5 years".
  std::string in_words(const std::string& mission_text) const;
};

/// The target that all the cases have; null if there is no such one.
const Target* shared_target(std::span<const PlannedCase> planned);

/// Reads "mttf >= 15 years", "fit <= 10" or "reliability >= 99.9% at 10 years".
Target read_target(const std::string& text, const ModelKind& model_kind, std::string_view key,
                   const Origin& origin);

/// Refuses a target that needs a time which neither it nor the study gives.
void require_time(const TimedMeasure& timed, const RunSettings& settings, std::string_view key,
                  const Origin& origin);

}  // namespace upsetmc::model
