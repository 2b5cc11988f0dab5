#include "models/interface/law.hpp"

#include <fmt/format.h>

#include <boost/math/distributions/normal.hpp>
#include <cmath>

#include "base/text.hpp"
#include "study/measure.hpp"

namespace upsetmc::model {
namespace {

using study::Dimension;

study::Measure written_quantity(const std::string& text, const study::Value& source) {
  return study::read_measure(text, std::nullopt, study::DecimalMark::unknown,
                             {source.key(), source.origin()});
}

double standard_normal(double probability) {
  return boost::math::quantile(boost::math::normal(), probability);
}

}  // namespace

Law::Law(const study::Uncertainty::Key& given) : key_(given.key), source_(given.law) {
  const char* const example = "write { lognormal = { median = \"1 FIT\", error_factor = 3 } }";
  if (!source_.is_table()) source_.refuse("is not a law", example);
  const study::Table laws = source_.table({"lognormal", "uniform", "log_uniform"});
  const auto lognormal = laws.find("lognormal");
  const auto uniform = laws.find("uniform");
  const auto log_uniform = laws.find("log_uniform");
  if (!!lognormal + !!uniform + !!log_uniform != 1) {
    source_.refuse("needs exactly one of lognormal, uniform and log_uniform", example);
  }
  if (lognormal) {
    const study::Table keys = lognormal->table({"median", "error_factor"});
    if (const auto median = keys.find("median")) first_ = read_first(*median);
    const study::Value factor = keys.at("error_factor", "3");
    second_ = factor.quantity(Dimension::number);
    if (second_ < 1) {
      factor.refuse("is below 1", "give the 95th percentile over the median, such as 3");
    }
    return;
  }
  shape_ = uniform ? Shape::uniform : Shape::log_uniform;
  const study::Table keys = (uniform ? uniform : log_uniform).value().table({"from", "to"});
  first_ = read_first(keys.at("from", "\"1 h\""));
  const study::Value to = keys.at("to", "\"1 day\"");
  second_ = to.quantity(dimension_);
  if (second_ < first_) to.refuse("lies below `from`", "swap the two ends");
}

/// The unit decides the dimension, since the key may belong to another study.
double Law::read_first(const study::Value& value) {
  pattern_ = value.text();
  dimension_ = written_quantity(pattern_, value).unit.dimension;
  return shape_ == Shape::uniform ? value.quantity(dimension_) : value.positive(dimension_);
}

Law Law::about(const study::Reading& nominal) const {
  Law law = *this;
  if (nominal.dimension == Dimension::count && dimension_ == Dimension::number) {
    law.dimension_ = Dimension::count;
  }
  if (has_own_median()) {
    const double tail = shape_ == Shape::lognormal ? 1e-3 : 0;
    constexpr double rounding = 1 + 1e-9;
    law.excludes_nominal_ =
        nominal.dimension == law.dimension_ && (nominal.value * rounding < quantile(tail) ||
                                                nominal.value > quantile(1 - tail) * rounding);
    return law;
  }
  law.about_nominal_ = true;
  if (nominal.dimension) {
    law.dimension_ = *nominal.dimension;
    law.first_ = nominal.value;
  } else {
    const study::Measure median = written_quantity(nominal.text, source_);
    law.dimension_ = median.unit.dimension;
    law.first_ = median.value;
  }
  return law;
}

double Law::quantile(double probability) const {
  const bool whole = dimension_ == Dimension::count;
  double value = 0;
  switch (shape_) {
    case Shape::lognormal:
      value = first_ * std::pow(second_, standard_normal(probability) / standard_normal(0.95));
      break;
    case Shape::uniform:
      // Each whole number, the ends too, is as likely as the others.
      value = whole ? first_ - 0.5 + probability * (second_ - first_ + 1)
                    : first_ + probability * (second_ - first_);
      break;
    case Shape::log_uniform:
      value = first_ * std::pow(second_ / first_, probability);
      break;
  }
  return whole || dimension_ == Dimension::size ? std::round(value) : value;
}

std::string Law::setting(double value) const {
  constexpr int digits = 12;
  if (dimension_ == Dimension::size) return fmt::format("{}={:.0f} bit", key_, value);
  const bool as_written = has_own_median() && dimension_ != Dimension::count;
  return key_ + "=" +
         (as_written ? study::format_like(value, dimension_, pattern_, digits)
                     : study::format_quantity(value, dimension_, digits));
}

}  // namespace upsetmc::model
