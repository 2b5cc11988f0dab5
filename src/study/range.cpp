#include "study/range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/key_path.hpp"
#include "study/reading_log.hpp"

namespace upsetmc::study {
namespace {

/// In the largest unit that it fills a whole number of times.
std::string whole_bytes(long double bits) {
  long double number = std::max(std::round(bits / 8), 1.0L);
  const char* unit = "B";
  for (const char* larger : {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}) {
    if (std::fmod(number, 1024.0L) != 0) break;
    number /= 1024;
    unit = larger;
  }
  if (number >= 0x1p64L)
    return fmt::format("{} {}", shortest_number(static_cast<double>(number)), unit);
  return fmt::format("{} {}", static_cast<std::uint64_t>(number), unit);
}

Measure measure_of(const Value& value, std::optional<Dimension> dimension) {
  return read_measure(value.text(), dimension, DecimalMark::unknown, {value.key(), value.origin()});
}

}  // namespace

bool Range::is_range(const Node& node) {
  return node.kind == Node::Kind::table &&
         std::any_of(node.members.begin(), node.members.end(), [](const Node::Member& member) {
           const std::string name = ascii_lower(member.name);
           return member.node->is_single() && (name == "from" || name == "to" || name == "points");
         });
}

Range::Range(const NodePtr& table, const std::string& key, std::optional<Dimension> dimension,
             std::size_t most_points) {
  const Value whole(table, key, std::make_shared<ReadingLog>(ReadingLog{.kept = false}));
  const Table keys = whole.table({"from", "to", "points", "step", "spacing"});
  const Value from = keys.at("from", "\"1 s\"");
  const Value to = keys.at("to", "\"1 h\"");
  from_ = table->members[find_member(*table, "from").value_or(0)].node;
  to_ = table->members[find_member(*table, "to").value_or(0)].node;
  logarithmic_ = keys.get("spacing", "linear").choice({"linear", "log", "logarithmic"}) > 0;

  if (!dimension) dimension = measure_of(from, {}).unit.dimension;
  if (dimension == Dimension::number) dimension = measure_of(to, {}).unit.dimension;
  dimension_ = *dimension;
  const Measure start = measure_of(from, dimension_);
  const Measure end = measure_of(to, dimension_);
  if (logarithmic_ && (start.value == 0 || end.value == 0)) {
    whole.refuse("a log range cannot reach zero", "start above zero, or use spacing = \"linear\"");
  }
  first_ = start.value;
  last_ = end.value;
  // A bare 0 takes the unit of the other end.
  const auto bare_zero = [](const Measure& m) { return m.value == 0 && m.unit_text.empty(); };
  const Measure& leader = bare_zero(end) ? start : end;
  const bool one_unit = start.unit == end.unit || bare_zero(start) || bare_zero(end);
  if (one_unit && dimension_ != Dimension::size && !(logarithmic_ && leader.unit.offset != 0)) {
    unit_ = leader.unit_text;
    first_ = start.number.rounded<long double>();
    last_ = end.number.rounded<long double>();
  }

  const auto step = keys.find("step");
  const bool counts = start.unit_text.empty() && end.unit_text.empty() && start.number.is_whole() &&
                      end.number.is_whole();
  if (step && (logarithmic_ || keys.find("points"))) {
    step->refuse("a step goes with neither points nor log spacing", "remove one of them");
  } else if (step) {
    const Measure size = measure_of(*step, dimension_);
    // A step is a difference, so a temperature's offset does not apply.
    const auto scale = [](const Unit& u) { return std::pow(10.0L, u.tens) * u.times / u.over; };
    const long double ratio = scale(size.unit) / (unit_ ? scale(leader.unit) : 1);
    set_step(size.number.rounded<long double>() * ratio, {step->key(), step->origin()},
             most_points);
  } else if (counts && !logarithmic_ && !keys.find("points")) {
    set_step(1, {key, table->origin}, most_points);
  } else {
    points_ = keys.at("points", "11").count(first_ == last_ ? 1 : 2, most_points);
  }
}

void Range::set_step(long double step, const Place& place, std::size_t most_points) {
  if (!(step > 0)) place.refuse("a step must be above zero", "to count down, swap from and to");
  const long double span = std::abs(last_ - first_) / step;
  const long double steps = std::floor(span + 1e-9L);
  if (steps >= static_cast<long double>(most_points)) {
    place.refuse(
        fmt::format("the range has more than the limit of {} points", readable_count(most_points)),
        "give a larger step, or a number of points");
  }
  points_ = static_cast<std::size_t>(steps) + 1;
  if (span - steps > 1e-9L) {
    last_ = first_ + std::copysign(steps * step, last_ - first_);
    to_ = nullptr;
  }
}

long double Range::number_at(std::size_t index) const {
  const auto done = static_cast<long double>(index);
  const auto steps = static_cast<long double>(points_ - 1);
  if (logarithmic_) return first_ * std::exp2(std::log2(last_ / first_) * done / steps);
  const long double number = first_ + (last_ - first_) * done / steps;
  return std::abs(number) < 1e-15L * std::abs(first_) ? 0 : number;
}

std::string Range::text_at(std::size_t index) const {
  const long double number = number_at(index);
  if (dimension_ == Dimension::size) return whole_bytes(number);
  const bool bare = unit_ && unit_->empty();
  const long double nearest_whole = std::round(number);
  if (bare && number < 0x1p64L && std::abs(number - nearest_whole) <= 1e-17L * number) {
    return std::to_string(static_cast<std::uint64_t>(nearest_whole));
  }
  // Seven figures, or as many as place the point to a thousandth of a step.
  const long double step = std::abs(number - number_at(index - 1));
  const long double needed = step > 0 ? std::ceil(std::log10(std::abs(number) / step)) + 3 : 0;
  const int digits = static_cast<int>(std::clamp(needed, 7.0L, 17.0L));
  if (!unit_) return format_quantity(static_cast<double>(number), dimension_, digits);
  std::string text = readable_number(static_cast<double>(number), digits);
  if (bare) return text;
  return text + " " +
         (unit_->starts_with("deg") && unit_->size() == 4 ? "°" + unit_->substr(3) : *unit_);
}

NodePtr Range::at(std::size_t index) const {
  if (index == 0) return from_;
  if (index + 1 == points_ && to_) return to_;
  return share({.kind = Node::Kind::text,
                .origin = from_->origin,
                .text = text_at(index),
                .from_range = true});
}

}  // namespace upsetmc::study
