#include "results/report/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "base/text.hpp"

namespace upsetmc::report {
namespace {

using findings::Axis;

struct AxisUnit {
  const char* name;
  double size;
};

constexpr std::array<AxisUnit, 7> time_units{{{"µs", 1e-6 * hours_per_second},
                                              {"ms", 1e-3 * hours_per_second},
                                              {"s", hours_per_second},
                                              {"min", 60 * hours_per_second},
                                              {"h", 1},
                                              {"days", hours_per_day},
                                              {"years", hours_per_year}}};
constexpr std::array<AxisUnit, 8> size_units{{{"bit", 1},
                                              {"B", 0x1p3},
                                              {"KiB", 0x1p13},
                                              {"MiB", 0x1p23},
                                              {"GiB", 0x1p33},
                                              {"TiB", 0x1p43},
                                              {"PiB", 0x1p53},
                                              {"EiB", 0x1p63}}};

/// The largest unit that is no larger than `amount`.
AxisUnit unit_within(std::span<const AxisUnit> units, long double amount) {
  AxisUnit chosen = units.front();
  for (const AxisUnit& unit : units) {
    if (unit.size <= amount) chosen = unit;
  }
  return chosen;
}

/// The least of 1, 2, 5, 10, 20 and so on that is at least `rough`.
long double round_step(long double rough) {
  const long double decade = std::pow(10.0L, std::floor(std::log10(rough)));
  for (const int factor : {1, 2, 5}) {
    if (factor * decade >= rough * (1 - 1e-9L)) return factor * decade;
  }
  return 10 * decade;
}

int whole_step(long double span, std::size_t most) {
  return static_cast<int>(std::lround(round_step(std::max(span / most, 1.0L))));
}

/// Empty past the largest double, where the margin of an axis may reach.
std::string tick_number(long double value, int digits) {
  if (std::abs(value) > std::numeric_limits<double>::max()) return {};
  std::string text = readable_number(static_cast<double>(value), digits);
  return text[0] == '-' ? "−" + text.substr(1) : text;
}

}  // namespace

bool fits(const Axis& axis, double value) {
  if (!axis.categories.empty()) {
    return value >= -0.5 && value <= static_cast<double>(axis.categories.size()) - 0.5;
  }
  return std::isfinite(value) && (value > 0 || !axis.logarithmic);
}

Scale::Scale(const Axis& axis, Extent extent, double margin, std::size_t most_ticks)
    : logarithmic_(axis.logarithmic && axis.categories.empty()), label_(axis.label) {
  if (const std::size_t count = axis.categories.size(); count > 0) {
    start_ = -0.5L;
    end_ = start_ + count;
    for (std::size_t i = 0; i < count; i += (count + most_ticks - 1) / most_ticks) {
      add_tick(i, axis.categories[i]);
    }
    return;
  }

  if (extent.empty()) extent = {1, 1};
  if (!logarithmic_ && extent.least > 0 && extent.least < extent.most / 50) extent.least = 0;
  start_ = transformed(extent.least);
  end_ = transformed(extent.most);
  long double room = (end_ - start_) * margin;
  if (extent.most - extent.least <= 1e-12 * std::abs(extent.most)) {
    room = logarithmic_ ? 0.5L : extent.most == 0 ? 1 : std::abs(end_) / 10;
  }
  if (extent.least != 0) start_ -= room;
  end_ += room;

  const long double low = logarithmic_ ? std::pow(10.0L, start_) : start_;
  const long double high = logarithmic_ ? std::pow(10.0L, end_) : end_;
  const bool wide = logarithmic_ && end_ - start_ >= 0.9L;
  if (wide && axis.unit == Axis::Unit::bits) {
    mark_octaves(most_ticks);
    return;
  }
  AxisUnit unit{"", 1};
  if (axis.unit != Axis::Unit::in_label) {
    const long double typical =
        wide ? std::max(std::sqrt(low * high), high / 300) : std::max(high, -low) / 2;
    unit = axis.unit == Axis::Unit::hours ? unit_within(time_units, typical)
                                          : unit_within(size_units, typical);
    label_ += fmt::format(" ({})", unit.name);
  }
  if (wide) {
    mark_decades(unit.size, most_ticks);
  } else {
    mark_evenly(low, high, unit.size, most_ticks);
  }
}

long double Scale::transformed(long double value) const {
  return logarithmic_ ? std::log10(value) : value;
}

double Scale::place(double value) const {
  if (logarithmic_ && value <= 0) return 0;
  return static_cast<double>(
      std::clamp((transformed(value) - start_) / (end_ - start_), 0.0L, 1.0L));
}

void Scale::add_tick(long double value, std::string text, std::optional<int> exponent) {
  const auto at = static_cast<double>((transformed(value) - start_) / (end_ - start_));
  if (at > -1e-6 && at < 1 + 1e-6) ticks_.push_back({at, std::move(text), exponent});
}

void Scale::mark_evenly(long double low, long double high, long double unit, std::size_t most) {
  const long double step = round_step((high - low) / unit / most);
  const long double largest = std::max(high, -low) / unit;
  const int digits = static_cast<int>(std::floor(std::log10(largest)) -
                                      std::floor(std::log10(step * (1 + 1e-9L)))) +
                     1;
  const long double first = std::floor(low / unit / step);
  for (std::size_t i = 0; i <= most + 1; ++i) {
    const long double value = (first + i) * step;
    // All labels share one exponent, or have none.
    if (value != 0 && (largest < 1e-3L || largest >= 1e6L)) {
      const int exponent = static_cast<int>(std::floor(std::log10(largest)));
      add_tick(value * unit,
               tick_number(value / std::pow(10.0L, exponent), std::max(digits, 1)) + "×10",
               exponent);
    } else {
      add_tick(value * unit, tick_number(value, std::max(digits, 1)));
    }
  }
}

void Scale::mark_decades(long double unit, std::size_t most) {
  const long double shift = std::log10(unit);
  const int first = static_cast<int>(std::floor(start_ - shift));
  const int last = static_cast<int>(std::ceil(end_ - shift));
  const int step = whole_step(end_ - start_, most + 2);
  const bool plain = first >= -4 && last <= 5;
  const bool few = end_ - start_ < 2.2L;
  for (int exponent = first; exponent <= last; ++exponent) {
    for (int factor = 1; factor <= (end_ - start_ < 9 ? 9 : 1); ++factor) {
      const long double value = factor * std::pow(10.0L, exponent);
      const bool named = factor == 1 ? exponent % step == 0 : few && (factor == 2 || factor == 5);
      if (named && plain) {
        add_tick(value * unit, tick_number(value, 1));
      } else if (named) {
        add_tick(value * unit, factor == 1 ? "10" : fmt::format("{}×10", factor), exponent);
      } else if (const double at = place(static_cast<double>(value * unit));
                 at > 0 && at < 1 && step <= 5) {
        minor_ticks_.push_back(at);
      }
    }
  }
}

void Scale::mark_octaves(std::size_t most) {
  const long double octaves_per_decade = std::log2(10.0L);
  const int step = whole_step((end_ - start_) * octaves_per_decade, most);
  const int last = static_cast<int>(std::ceil(end_ * octaves_per_decade));
  for (int octave = static_cast<int>(std::floor(start_ * octaves_per_decade)); octave <= last;
       ++octave) {
    // Counted from one byte, steps of 5 and 10 fall on whole units.
    if ((octave - 3) % step != 0) continue;
    const long double bits = std::ldexp(1.0L, octave);
    const AxisUnit unit = unit_within(size_units, bits);
    const std::string number = tick_number(bits / unit.size, 4);
    if (!number.empty()) add_tick(bits, fmt::format("{} {}", number, unit.name));
  }
}

}  // namespace upsetmc::report
