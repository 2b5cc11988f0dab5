#include "study/remarks.hpp"

#include <fmt/format.h>

namespace upsetmc::study {

void Remarks::warn(const Origin& origin, std::string message) {
  // One more than a report shows, so that it can say that there are more.
  constexpr std::size_t most = 101;
  if (warnings_.size() < most) warnings_.emplace_back(origin, std::move(message));
}

void Remarks::note_unit(const Measure& measure, const std::string& text, const Place& place) {
  if (measure.conventions.per_steradian && !steradian_noted_) {
    steradian_noted_ = true;
    warn(place.origin, fmt::format("{} is per steradian; it is taken to be the same from all "
                                   "directions, and multiplied by 4π",
                                   printable(place.key)));
  }
  if (binary_size_ && !decimal_unit_.empty()) return;
  if (measure.conventions.decimal_prefix) decimal_unit_ = measure.unit_text;
  if (measure.conventions.binary_prefix && measure.unit.dimension == Dimension::size &&
      !binary_size_) {
    binary_size_ = {place.origin, std::string(place.key), text, measure.value};
  }
  if (!binary_size_ || decimal_unit_.empty()) return;
  warn(binary_size_->origin,
       fmt::format("{} is binary, so {} is {} million bits, while {} is decimal; if both are meant "
                   "as binary, write the second with Kibit, Mibit or Gibit",
                   printable(binary_size_->key), in_quotes(binary_size_->text),
                   readable_number(binary_size_->bits / 1e6), in_quotes(decimal_unit_)));
}

}  // namespace upsetmc::study
