#pragma once

#include <optional>
#include <string>

#include "study/measure.hpp"
#include "study/node.hpp"

namespace upsetmc::study {

/// { from, to, points or step, spacing }. Each point is rounded to text that is then read like any
/// other value, so the value shown is the value used.
class Range {
 public:
  /// Without a `dimension`, the units of the ends decide it.
  Range(const NodePtr& table, const std::string& key, std::optional<Dimension> dimension,
        std::size_t most_points);

  /// Whether a table is meant as a range.
  static bool is_range(const Node& node);

  std::size_t size() const { return points_; }
  NodePtr at(std::size_t index) const;

 private:
  void set_step(long double step, const Place& place, std::size_t most_points);
  long double number_at(std::size_t index) const;
  std::string text_at(std::size_t index) const;

  NodePtr from_;
  NodePtr to_;  ///< Null if the last step stops short of it.
  Dimension dimension_ = Dimension::number;
  /// The unit that both ends are written in, and `first_` and `last_` too. Without one they are in
  /// the program's unit.
  std::optional<std::string> unit_;
  long double first_ = 0;
  long double last_ = 0;
  std::size_t points_ = 1;
  bool logarithmic_ = false;
};

}  // namespace upsetmc::study
