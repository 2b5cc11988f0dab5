#include "models/memory/read/read_rate.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "models/interface/never.hpp"

namespace upsetmc::memory {

double read_hours(const study::Value& value) {
  const double hours = value.positive(study::Dimension::duration);
  if (hours < 1e-30 || hours > 1e60) {
    value.refuse(fmt::format("{} h is out of range", readable_number(hours)),
                 "give from 1e-30 to 1e60 h");
  }
  return hours;
}

double read_interval(const study::Value& value) {
  return model::is_never(value) ? kernels::never : read_hours(value);
}

double checked_rate(const study::Value& value, double rate) {
  if (rate != 0 && !(rate >= 1e-100 && rate <= 1e30)) {
    value.refuse(fmt::format("an upset rate of {} /bit/h is out of range", readable_number(rate)),
                 "give 0, or from 1e-100 to 1e30 /bit/h");
  }
  return rate;
}

std::optional<study::Value> one_of(const study::Table& table, study::Names keys) {
  std::optional<study::Value> found;
  std::string_view found_key;
  for (const std::string_view key : keys) {
    const auto value = table.find(key);
    if (!value) continue;
    if (found) value->refuse(fmt::format("{} is given too", found_key), "keep one of the two");
    found = value;
    found_key = key;
  }
  return found;
}

double read_radiation(const study::Value& path, model::Input& input) {
  const model::IncludedStudy study = input.include(path);
  if (study.kind != "radiation") {
    path.refuse(fmt::format("this is a [{}] study", study.kind), "name a [radiation] study");
  }
  const auto rates = study.read({})->part_rates();
  return checked_rate(path, std::map(rates.begin(), rates.end()).at("bit"));
}

}  // namespace upsetmc::memory
