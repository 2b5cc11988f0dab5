#include "models/memory/read/read_upsets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::memory {
namespace {

using study::Dimension;

constexpr std::size_t most_segments = 2000;
constexpr std::size_t longest_burst = 256;
/// Between a profile, its segments and the scrub period.
constexpr double widest_ratio = 1e12;

double checked_rate(const study::Value& value, double rate) {
  if (rate != 0 && !(rate >= 1e-100 && rate <= 1e30)) {
    value.refuse(fmt::format("an upset rate of {} /bit/h is out of range", readable_number(rate)),
                 "give 0, or from 1e-100 to 1e30 /bit/h");
  }
  return rate;
}

/// The rate that `table` gives by `upset_rate`, or by `flux` and the memory's cross-section.
std::optional<double> rate_in(const study::Table& table, const study::Table& memory) {
  const auto rate = table.find("upset_rate");
  const auto flux = table.find("flux");
  if (rate && flux) flux->refuse("upset_rate is given too", "keep one of the two");
  if (rate) return checked_rate(*rate, rate->quantity(Dimension::upset_rate));
  if (!flux) return std::nullopt;
  const double cross_section =
      memory.at("cross_section", "\"1e-14 cm2/bit\"").quantity(Dimension::cross_section);
  return checked_rate(*flux, cross_section * flux->quantity(Dimension::flux));
}

double base_rate(const study::Table& memory) {
  if (const auto rate = rate_in(memory, memory)) return *rate;
  if (memory.find("cross_section")) memory.at("flux", "\"13 /cm2/h\"");
  return memory.at("upset_rate", "\"1e-5 /bit/day\"").quantity(Dimension::upset_rate);
}

/// A segment's rate, for each bit and hour.
double segment_rate(const study::Table& row, const study::Table& memory) {
  const std::optional<double> own = rate_in(row, memory);
  const auto factor = row.find("factor");
  if (own && factor) factor->refuse("the segment has a rate of its own too", "keep one of the two");
  if (own) return *own;
  if (!factor)
    row.value().refuse("the segment has no rate", "give it a factor, upset_rate or flux");
  return checked_rate(*factor, base_rate(memory) * factor->quantity(Dimension::number));
}

void read_profile(const study::Value& value, const study::Table& table, Memory& memory) {
  const std::vector<study::Table> rows =
      value.rows({"name", "duration", "factor", "upset_rate", "flux"});
  if (rows.empty() || rows.size() > most_segments) {
    value.refuse(fmt::format("there are {} segments", readable_count(rows.size())),
                 fmt::format("give from 1 to the limit of {}", readable_count(most_segments)));
  }
  std::vector<Segment> rates;
  double period = 0;
  double upsets = 0;
  for (const study::Table& row : rows) {
    if (const auto name = row.find("name")) name->text();
    const Segment segment{read_hours(row.at("duration", "\"10 min\"")), segment_rate(row, table)};
    period += segment.hours;
    upsets += segment.hours * segment.factor;
    if (!rates.empty() && rates.back().factor == segment.factor) {
      rates.back().hours += segment.hours;
    } else {
      rates.push_back(segment);
    }
  }
  memory.upset_rate = upsets / period;
  if (rates.size() == 1) return;
  for (Segment& segment : rates) {
    if (segment.hours * widest_ratio < period) {
      value.refuse(fmt::format("a segment of {} is lost in a profile of {}",
                               readable_duration(segment.hours), readable_duration(period)),
                   "make each at least 1e-12 of the whole");
    }
    segment.factor /= memory.upset_rate;
  }
  memory.profile = std::move(rates);
}

std::vector<double> read_burst_shares(const study::Value& value) {
  std::vector<double> shares;
  const auto set = [&](std::size_t length, const study::Value& share) {
    if (length < 1 || length > longest_burst) {
      share.refuse("this is not a burst length",
                   fmt::format("use whole numbers from 1 to the limit of {}", longest_burst));
    }
    shares.resize(std::max(shares.size(), length));
    shares[length - 1] += share.probability();
  };
  if (value.is_table()) {
    for (const auto& [name, share] : value.entries()) {
      std::size_t length = 0;
      const char* const end = name.data() + name.size();
      if (std::from_chars(name.data(), end, length).ptr != end) length = 0;
      set(length, share);
    }
  } else {
    if (!value.is_list()) {
      value.refuse("one value is given where a distribution is needed",
                   "give each length its share, such as { 1 = 0.9, 2 = 0.1 }");
    }
    for (const study::Value& share : value.list()) set(shares.size() + 1, share);
  }
  double total = 0;
  for (const double share : shares) total += share;
  // Published shares are rounded.
  if (std::abs(total - 1) > 0.005) {
    value.refuse(fmt::format("the shares add up to {}", readable_number(total)),
                 "make them add up to 1, such as { 1 = 0.9, 2 = 0.1 }");
  }
  while (shares.back() == 0) shares.pop_back();
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

double read_hours(const study::Value& value) {
  const double hours = value.positive(Dimension::duration);
  if (hours < 1e-30 || hours > 1e60) {
    value.refuse(fmt::format("{} h is out of range", readable_number(hours)),
                 "give from 1e-30 to 1e60 h");
  }
  return hours;
}

void read_upsets(const study::Table& table, Memory& memory) {
  if (const auto profile = table.find("profile")) {
    read_profile(*profile, table, memory);
  } else {
    memory.upset_rate = base_rate(table);
  }
  if (const auto bursts = table.find("burst_lengths")) {
    memory.burst_shares = read_burst_shares(*bursts);
  }
}

// Durations reach here rounded, so their ratio is taken as the first convergent of its continued
// fraction that rounding could explain.
void set_cycle(const study::Value& profile, Memory& memory) {
  long double length = 0;
  for (const Segment& segment : memory.profile) length += segment.hours;
  const long double ratio = length / memory.scrub_hours;
  if (ratio > widest_ratio || ratio * widest_ratio < 1) {
    profile.refuse("its length and the scrub interval differ by more than a factor of 1e12",
                   "bring them closer, or give a constant rate");
  }
  std::pair<std::uint64_t, std::uint64_t> before{0, 1};
  std::pair<std::uint64_t, std::uint64_t> latest{1, 0};
  for (long double rest = ratio;;) {
    const auto whole = static_cast<std::uint64_t>(rest);
    before = {whole * latest.first + before.first, whole * latest.second + before.second};
    std::swap(before, latest);
    if (std::abs(latest.first / (latest.second * ratio) - 1) < 1e-13L) break;
    rest = 1 / (rest - whole);
  }
  std::tie(memory.scrubs_per_cycle, memory.profiles_per_cycle) = latest;
}

}  // namespace upsetmc::memory
