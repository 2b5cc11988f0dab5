#include "results/findings/record.hpp"

#include <algorithm>

namespace upsetmc::findings {

std::optional<double> as_number(const Datum& datum) {
  if (const auto* real = std::get_if<double>(&datum)) return *real;
  if (const auto* count = std::get_if<std::uint64_t>(&datum)) return static_cast<double>(*count);
  return std::nullopt;
}

void Record::set(std::string_view key, Datum value, Release since) {
  const auto field = std::ranges::find(fields_, key, &Field::key);
  if (field == fields_.end()) {
    fields_.push_back({std::string(key), std::move(value), since});
  } else {
    field->value = std::move(value);
  }
}

const Datum& Record::get(std::string_view key) const {
  static const Datum null;
  const auto field = std::ranges::find(fields_, key, &Field::key);
  return field == fields_.end() ? null : field->value;
}

}  // namespace upsetmc::findings
