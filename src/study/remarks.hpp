#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "study/measure.hpp"

namespace upsetmc::study {

/// The warnings that reading one point of a study gives rise to.
class Remarks {
 public:
  void warn(const Origin& origin, std::string message);
  /// Warns, once, of each convention in a unit that may surprise.
  void note_unit(const Measure& measure, const std::string& text, const Place& place);
  const std::vector<std::pair<Origin, std::string>>& warnings() const { return warnings_; }

 private:
  struct Size {
    Origin origin;
    std::string key;
    std::string text;
    double bits = 0;
  };

  std::vector<std::pair<Origin, std::string>> warnings_;
  std::optional<Size> binary_size_;
  std::string decimal_unit_;
  bool steradian_noted_ = false;
};

}  // namespace upsetmc::study
