#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

/// Quadrature by Lobatto's rule and its Kronrod extension (Gander and Gautschi, "Adaptive
/// Quadrature Revisited"). Unlike Gauss's rule it has nodes at the ends of a panel, so it notices a
/// transient there however brief it is.
namespace upsetmc::memory {

/// A profile may be 1e12 times as long as a scrub period, so a place in it needs the extra digits.
using Hours = long double;
/// It is never negative.
using Integrand = std::function<double(Hours)>;

/// Panels are halved until either tolerance is met, or until the halvings are spent.
struct Accuracy {
  double relative = 0;
  double absolute = 0;
  std::size_t halvings = 0;
};

/// From the first of the ascending `edges` to the last.
double integrate(const Integrand& function, std::span<const Hours> edges, const Accuracy& accuracy);

/// A function's integral, tabulated from 0 on.
class RunningIntegral {
 public:
  RunningIntegral(Integrand function, double tolerance)
      : function_(std::move(function)), tolerance_(tolerance) {}

  /// Extends the table. Only a function that is `smooth` up to `end` is worth refining.
  void extend(Hours end, bool smooth);
  Hours end() const { return edges_.back(); }
  double total() const { return static_cast<double>(sums_.back()); }
  /// Both lie from 0 to end().
  double between(Hours from, Hours to) const;

 private:
  Integrand function_;
  double tolerance_;
  std::vector<Hours> edges_{0};
  std::vector<long double> sums_{0};  ///< Up to each edge.
};

}  // namespace upsetmc::memory
