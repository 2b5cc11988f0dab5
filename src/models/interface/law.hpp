#pragma once

#include <optional>
#include <string>

#include "study/study.hpp"

namespace upsetmc::model {

/// The distribution of one key of `[uncertainty]`, in the program's unit for that key.
class Law {
 public:
  explicit Law(const study::Uncertainty::Key& given);

  /// As `--set` takes it.
  const std::string& key() const { return key_; }
  const study::Value& source() const { return source_; }
  study::Dimension dimension() const { return dimension_; }
  /// False for a lognormal law about the study's own value.
  bool has_own_median() const { return !pattern_.empty(); }
  /// False for such a law until about() has given it that value.
  bool is_centred() const { return has_own_median() || about_nominal_; }
  /// Whether about() was given a value that the law hardly ever takes.
  bool excludes_nominal() const { return excludes_nominal_; }

  /// The law for a key whose nominal value was understood as `nominal`.
  Law about(const study::Reading& nominal) const;
  double quantile(double probability) const;
  /// "KEY=VALUE".
  std::string setting(double value) const;

 private:
  enum class Shape { lognormal, uniform, log_uniform };

  double read_first(const study::Value& value);

  std::string key_;
  study::Value source_;
  Shape shape_ = Shape::lognormal;
  study::Dimension dimension_ = study::Dimension::number;
  std::string pattern_;  ///< The median, or the lower end, as it was written.
  double first_ = 0;     ///< The median, or the lower end.
  double second_ = 0;    ///< The error factor, or the upper end.
  bool about_nominal_ = false;
  bool excludes_nominal_ = false;
};

}  // namespace upsetmc::model
