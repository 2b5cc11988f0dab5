#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "models/interface/model_kind.hpp"
#include "models/memory/design.hpp"

namespace upsetmc::memory {

/// What a segment's figure is.
enum class Figure : std::uint8_t { factor, flux, rate };

/// A profile's mean, and its course relative to that. The course is empty if it is constant.
struct ProfileShape {
  double mean = 0;
  kernels::memory::Profile course;
};

/// A profile's rows as they were written.
struct ProfileRows {
  struct Row {
    double hours;
    Figure figure;
    double value;
  };

  std::vector<Row> rows;
  bool time_series = false;
  /// If every row has the same kind of figure: that kind, and the shape of the figures.
  std::optional<Figure> common;
  ProfileShape shape;
};

/// A file is read once for all the points of a parameter sweep. A figure for a whole device is
/// shared among its `bits`.
std::shared_ptr<const ProfileRows> read_profile(const study::Value& value, double bits,
                                                model::Input& input);

/// The shape of what `convert` makes of each row.
ProfileShape shape_of(const study::Value& value, const ProfileRows& profile,
                      const std::function<double(const ProfileRows::Row&)>& convert);

/// Sets the cycle in which a scrubber's periods and the profile repeat together.
void set_cycle(const study::Value& value, const kernels::memory::Profile& profile,
               Scrubber& scrubber);

}  // namespace upsetmc::memory
