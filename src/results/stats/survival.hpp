#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <queue>

/// Numerics that the exact curves share. No simulator uses them.
namespace upsetmc::stats {

using Function = std::function<double(double)>;

/// -log(survived), from whichever of the two probabilities has the better digits.
inline double cumulative_hazard(double failed, double survived) {
  return failed < 0.5 ? -std::log1p(-failed) : -std::log(survived);
}

/// Ten-point Gauss-Legendre quadrature.
double gauss(const Function& function, double from, double to);

/// The integral of a positive function over the pieces added. Unlike Boost's adaptive rules it has
/// one allowance for the whole range, which a curve with a kink at every scrub would always spend.
class AdaptiveIntegral {
 public:
  explicit AdaptiveIntegral(Function function) : function_(std::move(function)) {}

  void add(double from, double to) { add(from, to, gauss(function_, from, to)); }
  /// Halves the worst piece until the relative error is below `tolerance`, or `halvings` times.
  void refine(double tolerance, std::size_t halvings);
  double value() const { return static_cast<double>(value_); }

 private:
  struct Piece {
    double error, from, to, left, right;
    bool operator<(const Piece& other) const { return error < other.error; }
  };

  void add(double from, double to, double whole);

  Function function_;
  std::priority_queue<Piece> pieces_;
  long double value_ = 0;
  long double error_ = 0;
};

struct LifetimeScales {
  double typical = 1;  ///< Where the search begins; any time above 0 will do.
  double longest = 0;  ///< How long a rare survivor is known to be able to last.
  double tolerance = 1e-12;
};

/// The integral over all time of a survival function that falls to 0.
double mean_of_survival(const Function& survival, const LifetimeScales& scales);

}  // namespace upsetmc::stats
