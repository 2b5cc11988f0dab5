#include "kernels/memory/profile.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::kernels::memory {
namespace {

/// The most by which any stretch's exposure exceeds `slope` times its length, for slope >= 1.
double greatest_excess(const std::vector<Segment>& segments, double slope) {
  double greatest = 0;
  double running = 0;
  for (int round = 0; round < 2; ++round) {
    for (const Segment& segment : segments) {
      running = std::max(0.0, running + (segment.factor - slope) * segment.hours);
      greatest = std::max(greatest, running);
    }
  }
  return greatest;
}

/// A trial passes every record on its way, so those of a long, rising series are merged.
std::vector<Profile::Record> merged(const std::vector<Profile::Record>& records) {
  std::vector<Profile::Record> fewer;
  double reach = 0;
  for (const Profile::Record& record : records) {
    if (record.factor > reach) {
      fewer.push_back(record);
      reach = 1.25 * record.factor;
    }
    fewer.back().factor = record.factor;
  }
  return fewer;
}

/// Interpolates between two running totals, which both repeat.
double matching(std::span<const double> known, std::span<const double> wanted, double value) {
  const double whole = std::floor(value / known.back());
  const double rest = std::clamp(value - whole * known.back(), 0.0, known.back() * (1 - 0x1p-52));
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(known, rest) - known.begin());
  const double share = (rest - known[next - 1]) / (known[next] - known[next - 1]);
  return whole * wanted.back() + wanted[next - 1] + share * (wanted[next] - wanted[next - 1]);
}

}  // namespace

double Profile::exposure_at(double hours) const { return matching(starts(), exposures(), hours); }
double Profile::hours_at(double exposure) const {
  return matching(exposures(), starts(), exposure);
}

Profile::Profile(std::vector<Segment> segments) {
  Tables tables{std::move(segments)};
  double peak = 0;
  for (const Segment& segment : tables.segments) {
    if (segment.factor > peak) {
      peak = segment.factor;
      tables.records.push_back({tables.exposures.back(), peak});
    }
    tables.starts.push_back(tables.starts.back() + segment.hours);
    tables.exposures.push_back(tables.exposures.back() + segment.hours * segment.factor);
  }
  if (tables.records.size() > 2000) tables.records = merged(tables.records);
  while (peak > 1) {
    tables.lines.push_back({peak, greatest_excess(tables.segments, peak)});
    peak /= 2;
  }
  tables.lines.push_back({1, greatest_excess(tables.segments, 1)});
  tables_ = std::make_shared<const Tables>(std::move(tables));
}

}  // namespace upsetmc::kernels::memory
