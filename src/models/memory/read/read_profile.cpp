#include "models/memory/read/read_profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "models/memory/read/read_rate.hpp"
#include "study/times.hpp"

namespace upsetmc::memory {
namespace {

constexpr std::size_t most_segments = 100'000;
/// Between a profile, its segments and the scrub period.
constexpr double widest_ratio = 1e12;

std::vector<study::Table> tables_of(const study::Value& value, const model::Input& input) {
  // Version 1 of the study format passed over the further columns of a CSV file.
  std::vector<study::Table> tables =
      input.study_version() == 1
          ? value.rows({"name", "duration", "factor", "upset_rate", "flux"})
          : value.rows({"name", "duration", "time", "factor", "upset_rate", "flux", "radiation"});
  if (tables.empty() || tables.size() > most_segments) {
    value.refuse(fmt::format("there are {} segments", readable_count(tables.size())),
                 fmt::format("give from 1 to the limit of {}", readable_count(most_segments)));
  }
  return tables;
}

/// A row of a time series holds until the next, and the last for as long as the one before it.
std::vector<double> steps_of_series(const std::vector<study::Table>& tables) {
  if (tables.size() == 1) {
    tables.front().value().refuse("a time series of one row has no length",
                                  "add a row, or give a duration in place of the time");
  }
  std::vector<double> hours = study::elapsed_hours(tables, "time");
  for (std::size_t i = 0; i + 1 < hours.size(); ++i) hours[i] = hours[i + 1] - hours[i];
  hours.back() = hours[hours.size() - 2];
  return hours;
}

ProfileRows rows_of(const study::Value& value, const std::vector<study::Table>& tables, double bits,
                    model::Input& input) {
  using study::Dimension;
  const auto time = tables.front().find("time");
  ProfileRows profile{.time_series = time && !tables.front().find("duration")};
  if (time && !profile.time_series) {
    input.warn(time->origin(), "the times have no effect, since the segments have durations");
  }
  const auto steps = profile.time_series ? steps_of_series(tables) : std::vector<double>();
  std::map<std::string, double> radiation_rates;
  for (const study::Table& table : tables) {
    if (const auto name = table.find("name")) name->text();
    if (profile.time_series) one_of(table, {"time", "duration"});
    ProfileRows::Row row{profile.time_series ? steps[profile.rows.size()]
                                             : read_hours(table.at("duration", "\"10 min\"")),
                         Figure::rate, 0};
    const auto given = one_of(table, {"upset_rate", "flux", "radiation", "factor"});
    if (!given) {
      table.value().refuse("the segment has no rate",
                           "give it a factor, upset_rate, flux or radiation");
    }
    if (table.find("upset_rate")) {
      row.value = checked_rate(*given, given->per_bit(Dimension::upset_rate, bits));
    } else if (table.find("radiation")) {
      const auto [known, is_new] = radiation_rates.try_emplace(given->file()->path);
      if (is_new) known->second = read_radiation(*given, input);
      row.value = known->second;
    } else {
      row.figure = table.find("flux") ? Figure::flux : Figure::factor;
      row.value = given->quantity(row.figure == Figure::flux ? Dimension::flux : Dimension::number);
    }
    profile.rows.push_back(row);
  }
  const Figure first = profile.rows.front().figure;
  if (std::ranges::count(profile.rows, first, &ProfileRows::Row::figure) == std::ssize(tables)) {
    profile.common = first;
    profile.shape = shape_of(value, profile, &ProfileRows::Row::value);
  }
  return profile;
}

}  // namespace

std::shared_ptr<const ProfileRows> read_profile(const study::Value& value, double bits,
                                                model::Input& input) {
  if (!value.is_list() && !value.is_table()) {
    const std::string key = fmt::format("memory profile {} of {} bits", value.file()->digest, bits);
    auto kept = input.cached<ProfileRows>(key, [&] {
      const std::vector<study::Table> tables = tables_of(value, input);
      // The rate of a [radiation] study may differ from one point to the next.
      const bool lasting = std::ranges::none_of(
          tables, [](const study::Table& table) { return table.find("radiation").has_value(); });
      return lasting ? rows_of(value, tables, bits, input) : ProfileRows();
    });
    if (!kept->rows.empty()) return kept;
  }
  return std::make_shared<const ProfileRows>(rows_of(value, tables_of(value, input), bits, input));
}

ProfileShape shape_of(const study::Value& value, const ProfileRows& profile,
                      const std::function<double(const ProfileRows::Row&)>& convert) {
  std::vector<Segment> segments;
  double period = 0;
  double total = 0;
  for (const ProfileRows::Row& row : profile.rows) {
    const Segment segment{row.hours, convert(row)};
    period += segment.hours;
    total += segment.hours * segment.factor;
    if (!segments.empty() && segments.back().factor == segment.factor) {
      segments.back().hours += segment.hours;
    } else {
      segments.push_back(segment);
    }
  }
  const double mean = total / period;
  if (!std::isfinite(mean) || (mean == 0 && segments.size() > 1)) {
    value.refuse("its mean rate is out of range", "give rates from 1e-100 to 1e30 /bit/h");
  }
  if (segments.size() == 1) return {mean, kernels::memory::Profile()};
  for (Segment& segment : segments) {
    if (segment.hours * widest_ratio < period) {
      value.refuse(fmt::format("a segment of {} is lost in a profile of {}",
                               readable_duration(segment.hours), readable_duration(period)),
                   "make each at least 1e-12 of the whole");
    }
    segment.factor /= mean;
  }
  return {mean, kernels::memory::Profile(std::move(segments))};
}

// Durations reach here rounded, so their ratio is taken as the first convergent of its continued
// fraction that rounding could explain.
void set_cycle(const study::Value& value, const kernels::memory::Profile& profile,
               Scrubber& scrubber) {
  long double length = 0;
  for (const Segment& segment : profile.segments()) length += segment.hours;
  const long double ratio = length / scrubber.hours;
  if (ratio > widest_ratio || ratio * widest_ratio < 1) {
    value.refuse("its length and the scrub interval differ by more than a factor of 1e12",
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
  std::tie(scrubber.scrubs_per_cycle, scrubber.profiles_per_cycle) = latest;
}

}  // namespace upsetmc::memory
