#include "models/memory/exact/scrub_period.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace upsetmc::memory {

ScrubPeriod::ScrubPeriod(const Memory& memory, std::vector<Segment> profile)
    : profile_(std::move(profile)), starts_{0.0} {
  for (const Segment& segment : profile_) starts_.push_back(starts_.back() + segment.hours);
  const bool steady = profile_.size() == 1;
  scales_ = {1 / memory.strike_rate(), 0, steady ? 1e-12 : 1e-9};
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    scales_.fastest_change = std::max(scales_.fastest_change, region.read_rate);
    std::vector<WordChain> chains;
    std::vector<Transition> lead_up;
    const auto word = word_states(memory, region);
    Transition so_far(word->failed + 1);
    for (const Segment& segment : profile_) {
      const WordChain& chain = chains.emplace_back(
          word, memory.upset_rate_in(region) * segment.factor, region.read_rate);
      if (steady) break;
      settling_hours_ = std::max(settling_hours_, chain.settling_hours());
      lead_up.push_back(so_far);
      so_far.extend([&](Chances& row) { chain.advance(row, segment.hours); });
    }
    regions_.push_back({static_cast<double>(region.words()), std::move(chains), std::move(lead_up),
                        Repeated(so_far)});
  }
}

std::vector<Chances> ScrubPeriod::after(double profiles) const {
  std::vector<Chances> chances;
  for (const Words& words : regions_) {
    words.profiles.apply(chances.emplace_back(words.chains.front().clean()), profiles);
  }
  return chances;
}

/// `start` holds each region's chances at the start of a profile.
double ScrubPeriod::hazard_in(const std::vector<Chances>& start, std::size_t segment,
                              double hours) const {
  double total = 0;
  for (std::size_t i = 0; i < regions_.size(); ++i) {
    const Words& words = regions_[i];
    Chances chances = start[i];
    words.lead_up[segment].apply(chances);
    words.chains[segment].advance(chances, hours);
    total += words.count * words.chains[segment].hazard(chances);
  }
  return total;
}

double ScrubPeriod::hazard(double hours) const {
  if (profile_.size() == 1) {
    double total = 0;
    for (const Words& words : regions_) total += words.count * words.chains.front().hazard(hours);
    return total;
  }
  const double period = starts_.back();
  const double profiles = std::min(std::floor(hours / period), 1e300);
  const double rest = std::clamp(hours - profiles * period, 0.0, period);
  const auto next = std::upper_bound(starts_.begin(), starts_.end() - 1, rest);
  const auto segment = static_cast<std::size_t>(next - starts_.begin()) - 1;
  return hazard_in(after(profiles), segment, rest - starts_[segment]);
}

/// Over the first `hours` of the profile with that number.
double ScrubPeriod::area_in(double profile, double hours) const {
  const std::vector<Chances> start = after(profile);
  const double before = hazard_in(start, 0, 0);
  const double rise = hazard_in(start, profile_.size() - 1, profile_.back().hours) - before;
  if (rise < 10 * scales_.tolerance) return hours * std::exp(-before - rise / 2);
  double area = 0;
  for (std::size_t i = 0; i < profile_.size() && starts_[i] < hours; ++i) {
    area += survival_area([&](double time) { return hazard_in(start, i, time); },
                          std::min(profile_[i].hours, hours - starts_[i]), scales_);
  }
  return area;
}

/// The first profiles are added one by one. After them the areas fall geometrically, or else are
/// so smooth in the profile's number that their sum is an integral.
double ScrubPeriod::area_of_profiles(double count) const {
  constexpr int one_by_one = 64;
  const double period = starts_.back();
  const bool many = count > 2 * one_by_one;
  double area = 0;
  for (int profile = 0; profile < (many ? one_by_one : count); ++profile) {
    const double part = area_in(profile, period);
    area += part;
    if (part < 1e-20 * area) return area;
    if (profile * period >= settling_hours_) {
      const double each = hazard_in(after(profile + 1), 0, 0) - hazard_in(after(profile), 0, 0);
      return area - part * std::expm1(-(count - profile - 1) * each) / std::expm1(each);
    }
  }
  if (!many) return area;

  std::map<double, double> known;
  const auto log_loss = [&](double profile) {
    const auto [entry, added] = known.try_emplace(profile);
    if (added) entry->second = std::min(-std::log(area_in(profile, period) / period), 750.0);
    return entry->second;
  };
  const auto cubic = [&](double beyond) {
    const double whole = std::floor(one_by_one + beyond);
    const double x = one_by_one + beyond - whole;
    if (x == 0) return log_loss(whole);
    return (x + 1) * x * ((x - 1) * log_loss(whole + 2) / 6 - (x - 2) * log_loss(whole + 1) / 2) +
           (x - 1) * (x - 2) * ((x + 1) * log_loss(whole) / 2 - x * log_loss(whole - 1) / 6);
  };
  const auto correction = [&](double end, double direction) {
    std::array<double, 6> inwards{};
    for (int i = 0; i < 6; ++i) inwards[i] = std::exp(-log_loss(end + direction * i));
    return sum_correction(inwards);
  };
  double rest = survival_area(cubic, count - 1 - one_by_one, {one_by_one, 1.0 / 4, 1e-8});
  rest += correction(one_by_one, 1) + (std::isinf(count) ? 0 : correction(count - 1, -1));
  return area + period * rest;
}

double ScrubPeriod::area(double hours) const {
  if (profile_.size() == 1) {
    return survival_area([&](double time) { return hazard(time); }, hours, scales_);
  }
  if (std::isinf(hours)) return area_of_profiles(hours);
  const double profiles = std::floor(hours / starts_.back());
  return area_of_profiles(profiles) +
         area_in(profiles, std::max(hours - profiles * starts_.back(), 0.0));
}

}  // namespace upsetmc::memory
