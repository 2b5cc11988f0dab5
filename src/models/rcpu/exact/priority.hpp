#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "models/rcpu/structure.hpp"

namespace upsetmc::rcpu {

/// Groups of equally reliable structures, the most reliable first.
using Order = std::vector<std::vector<Structure>>;

/// "St1 > St2 = St3".
std::string order_text(const Order& order);

/// A stretch with one order. Its ends belong to it unless they have a stretch of their own, in
/// which `from` equals `to`.
struct Stretch {
  double from = 0;
  double to = 0;
  Order order;
};

/// How the structures rank along one axis. Two structures change places at most once along it, and
/// each pair is settled from its own closed form, so no crossover is missed however close to
/// another, and no tie is an artefact of probabilities that round to 0 or 1.
class Priorities {
 public:
  static Priorities over_time(const Parts& rates);
  /// The axis is the main software's probability of working.
  static Priorities over_software(const Parts& probabilities);

  Order order_at(std::span<const Structure> structures, double at) const;
  std::vector<Stretch> series(std::span<const Structure> structures, double from, double to) const;

 private:
  struct Contest {
    int lead = 0;  ///< Before any crossover: 1 if the first structure is ahead, -1 if behind.
    std::optional<double> crossover;
  };

  void set(Structure first, Structure second, Contest contest);
  const Contest& contest(Structure first, Structure second) const;
  /// The order at a point, or just past it.
  Order rank(std::span<const Structure> structures, double at, bool just_past) const;

  std::array<std::array<Contest, structure_count>, structure_count> contests_{};
  /// Where the main channel is certain to work, so that nothing else matters.
  std::optional<double> all_equal_at_;
  double tolerance_ = 0;  ///< Relative, between points of the axis that count as one.
};

}  // namespace upsetmc::rcpu
