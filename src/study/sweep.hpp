#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/key_path.hpp"
#include "study/range.hpp"

namespace upsetmc::study {

/// The `[sweep]` table: every combination of its axes, the first slowest.
class Sweep {
 public:
  struct Setting {
    const KeyPath* path;
    NodePtr value;
  };

  /// Adds the axes of a `[sweep]` table, whose keys may be quoted or dotted.
  void add_table(const Node& table);
  /// Adds an axis. `keys` is one key, or several with commas between that move together.
  void add_axis(std::string_view keys, const NodePtr& values);
  /// Makes an override hold at every point: keys at or below `path` are no longer swept, and the
  /// swept tables that hold `path` take `value`. Returns true in that last case.
  bool fix(const KeyPath& path, const NodePtr& value, const Node& root);
  /// Drops the keys at or below `path`. Returns whether there was one.
  bool stop_sweeping(const KeyPath& path, const Node& root);
  /// Adds an axis in place of any that sweeps one of its keys.
  void replace_axis(std::string_view keys, const NodePtr& values, const Node& root);
  /// Refuses a key that is swept twice, and a sweep past the limit.
  void check(const Node& root) const;
  /// Refuses an axis such as "0,1", which has no brackets to say how many values it is.
  void refuse_bare_lists() const;

  std::size_t size() const;
  std::vector<Setting> at(std::size_t index) const;
  /// Empty without axes.
  std::string toml() const;

 private:
  struct Axis {
    std::vector<KeyPath> paths;
    NodePtr written;
    std::optional<Range> range;                ///< Gives every key the same value.
    std::vector<std::vector<NodePtr>> values;  ///< Otherwise these, by key and then by point.

    std::size_t size() const { return range ? range->size() : values[0].size(); }
  };

  std::vector<Axis> axes_;
};

}  // namespace upsetmc::study
