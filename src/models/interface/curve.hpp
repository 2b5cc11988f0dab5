#pragma once

#include <cmath>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace upsetmc::model {

/// The exact distribution of a lifetime, in hours. Used from one thread at a time.
class LifetimeCurve {
 public:
  virtual ~LifetimeCurve() = default;

  /// P(lifetime <= hours), with a small relative error however small it is.
  virtual double unreliability(double hours) const = 0;
  /// P(lifetime > hours). Override it where the far tail can be had without cancellation.
  virtual double reliability(double hours) const { return 1 - unreliability(hours); }
  /// -log(reliability). Override it where it can be had after the reliability has underflowed.
  virtual double cumulative_hazard(double hours) const {
    const double failed = unreliability(hours);
    return failed < 0.5 ? -std::log1p(-failed) : -std::log(std::fmax(reliability(hours), 0));
  }
  /// The unreliability at a few thousand ascending times, for the KS check and the plots.
  virtual std::vector<double> unreliabilities(std::span<const double> hours) const {
    std::vector<double> values;
    values.reserve(hours.size());
    for (const double time : hours) values.push_back(unreliability(time));
    return values;
  }
  /// Infinite when failure is not certain.
  virtual double mttf() const = 0;
  /// The probability of ever failing.
  virtual double eventual_failure() const { return 1; }
};

/// A case's exact curve, or why it has none.
struct Exact {
  std::shared_ptr<const LifetimeCurve> curve;
  std::string why_none;  ///< Completes "no exact curve: ...".
  /// A sentence that says what to do about it. If empty, the user is told to simulate.
  std::string next_step;
};

}  // namespace upsetmc::model
