#include "models/fit/protected_memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::fit {
namespace {

using study::Dimension;
using study::Reading;

double equivalent_fit(const model::LifetimeCurve& curve, double hours) {
  return curve.cumulative_hazard(hours) / hours * hours_per_fit;
}

/// The word width that applies to a size: its own table's, or else the memory's.
double data_bits_beside(const Reading& size, const std::vector<Reading>& readings) {
  const std::string own = size.key.substr(0, size.key.rfind('.')) + ".data_bits";
  for (const std::string& key : {own, std::string("memory.data_bits")}) {
    const auto found = std::ranges::find(readings, key, &Reading::key);
    if (found != readings.end()) return found->value;
  }
  throw std::logic_error("a memory was read without its word width");
}

/// The key as an override takes it: a region's own name may hold dots.
std::string settable(const std::string& key) {
  const std::size_t name = key.find('.', key.find('.') + 1);
  const std::size_t end = key.rfind('.');
  if (name >= end) return key;
  return key.substr(0, name + 1) + study::toml_string(key.substr(name + 1, end - name - 1)) +
         key.substr(end);
}

double whole_words(double words) { return std::max(1.0, std::ceil(words * (1 - 1e-14))); }

}  // namespace

ProtectedMemory::ProtectedMemory(model::IncludedStudy study, double mission_hours,
                                 const study::Value& named_at)
    : study_(std::move(study)), mission_hours_(mission_hours) {
  if (study_.kind != "memory") {
    named_at.refuse(fmt::format("this is a [{}] study", study_.kind), "name a [memory] study");
  }
  const model::Exact exact = study_.read({})->exact();
  if (!exact.curve) {
    named_at.refuse("the memory has no exact curve: " + exact.why_none,
                    "name a memory that `upsetmc exact` can solve");
  }
  fit_ = equivalent_fit(*exact.curve, mission_hours_);

  double cross_section = 0;
  for (const Reading& reading : study_.readings) {
    if (reading.dimension == Dimension::cross_section) cross_section = reading.value;
    if (reading.dimension == Dimension::upset_rate || reading.dimension == Dimension::flux ||
        reading.dimension == Dimension::device_rate) {
      rates_.push_back(reading);
    }
    const bool in_bits = reading.dimension == Dimension::size;
    if (in_bits || reading.key.ends_with(".words")) {
      const double data_bits = data_bits_beside(reading, study_.readings);
      const double words = std::round(reading.value / (in_bits ? data_bits : 1));
      extents_.push_back({reading, words, data_bits});
    }
  }
  // A rate in a CSV file or in another study is out of an override's reach, and leaves some upsets.
  const bool has_profile_file =
      std::ranges::count(study_.readings, "memory.profile", &Reading::key) > 0;
  if (has_profile_file || fit(CrossoverKey::upset_rate, 0).value_or(0) > 0) rates_.clear();
  if (rates_.size() == 1 && rates_[0].dimension != Dimension::device_rate) {
    upset_rate_ = rates_[0].value * (rates_[0].dimension == Dimension::flux ? cross_section : 1);
  }
}

std::shared_ptr<const model::LifetimeCurve> ProtectedMemory::curve() const {
  return study_.read({})->exact().curve;
}

std::optional<double> ProtectedMemory::fit(CrossoverKey varied, double factor) const {
  try {
    const model::Exact exact = study_.read(overrides(varied, factor))->exact();
    if (!exact.curve) return std::nullopt;
    return equivalent_fit(*exact.curve, mission_hours_);
  } catch (const InputError&) {
    // The study itself was accepted, so only the scaled value can be at fault.
    return std::nullopt;
  }
}

bool ProtectedMemory::is_hopeless(double fit) const {
  constexpr double hazard_of_least_double = 708;
  return fit * mission_hours_ / hours_per_fit > hazard_of_least_double;
}

double ProtectedMemory::words(double factor) const {
  double total = 0;
  for (const Extent& extent : extents_) total += whole_words(extent.words * factor);
  return total;
}

double ProtectedMemory::bits(double factor) const {
  double total = 0;
  for (const Extent& extent : extents_) {
    total += whole_words(extent.words * factor) * extent.data_bits;
  }
  return total;
}

std::vector<std::string> ProtectedMemory::overrides(CrossoverKey varied, double factor) const {
  std::vector<std::string> texts;
  if (varied == CrossoverKey::upset_rate) {
    for (const Reading& rate : rates_) {
      const Dimension dimension = rate.dimension.value_or(Dimension::upset_rate);
      texts.push_back(settable(rate.key) + "=" +
                      study::format_quantity(rate.value * factor, dimension, 17));
    }
    return texts;
  }
  for (const auto& [reading, words, data_bits] : extents_) {
    const double count = whole_words(words * factor);
    texts.push_back(reading.dimension == Dimension::size
                        ? fmt::format("{}={:.0f} bits", settable(reading.key), count * data_bits)
                        : fmt::format("{}={:.0f}", settable(reading.key), count));
  }
  return texts;
}

}  // namespace upsetmc::fit
