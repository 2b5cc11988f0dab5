#include "models/rcpu/exact/priority.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "models/rcpu/exact/bisect.hpp"

namespace upsetmc::rcpu {
namespace {

/// What converting units and a few operations can round away: "1000 FIT" ties with "1e-6 /h".
constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();

bool within(double a, double b, double tolerance) {
  return a == b || std::abs(a - b) <= tolerance * std::min(a, b);
}

double difference(double a, double b) { return within(a, b, rounding) ? 0 : a - b; }

int sign(double value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

/// When St4 overtakes a structure whose second channel's rate is `excess` above the main one's:
/// where excess * t = log(1 + (1 - exp(-software * t)) / (exp(hardware * t) - 1)). The right side
/// falls from log(1 + software / hardware).
double overtaking_time(const Parts& rates, double excess) {
  const double latest = std::log1p(rates.software / rates.hardware) / excess;
  return last_where(0, latest, [&](double hours) {
    const double hardware = rates.hardware * hours, software = rates.software * hours;
    if (std::min(hardware, software) < std::numeric_limits<double>::min()) return true;
    return excess * hours < std::log1p(-std::expm1(-software) / std::expm1(hardware));
  });
}

}  // namespace

std::string order_text(const Order& order) {
  std::string text;
  for (const auto& group : order) {
    for (const Structure structure : group) {
      if (!text.empty()) text += structure == group.front() ? " > " : " = ";
      text += name_of(structure);
    }
  }
  return text;
}

void Priorities::set(Structure first, Structure second, Contest contest) {
  const auto i = static_cast<std::size_t>(first), j = static_cast<std::size_t>(second);
  contests_[i][j] = contest;
  contests_[j][i] = {-contest.lead, contest.crossover};
}

const Priorities::Contest& Priorities::contest(Structure first, Structure second) const {
  return contests_[static_cast<std::size_t>(first)][static_cast<std::size_t>(second)];
}

Priorities Priorities::over_time(const Parts& rates) {
  using enum Structure;
  Priorities result;
  result.all_equal_at_ = 0;
  result.tolerance_ = 1e-12;
  if (rates.hardware + rates.software == 0) return result;

  // St1 to St3 differ only in their second channel, so they never change places.
  const double software_excess = difference(rates.backup_software, rates.software);
  const double hardware_excess = difference(rates.backup_hardware, rates.hardware);
  const bool cancels = software_excess * hardware_excess < 0 &&
                       difference(rates.backup_hardware + rates.backup_software,
                                  rates.hardware + rates.software) == 0;
  const double both_excess = cancels ? 0 : software_excess + hardware_excess;
  result.set(st1, st2, {sign(software_excess)});
  result.set(st2, st3, {sign(hardware_excess)});
  result.set(st1, st3, {sign(both_excess)});
  result.set(st4, st0, {sign(rates.hardware)});
  for (const auto& [diverse, excess] :
       {std::pair(st1, 0.0), std::pair(st2, software_excess), std::pair(st3, both_excess)}) {
    result.set(diverse, st0, {1});
    Contest against_st4{1};
    if (rates.software == 0) {
      against_st4.lead = -sign(excess);
    } else if (rates.hardware > 0 && excess > 0) {
      against_st4.crossover = overtaking_time(rates, excess);
    }
    result.set(diverse, st4, against_st4);
  }
  return result;
}

Priorities Priorities::over_software(const Parts& probabilities) {
  using enum Structure;
  const double hardware = probabilities.hardware;
  const double st2_second = hardware * probabilities.backup_software;
  const double st3_second = probabilities.backup_hardware * probabilities.backup_software;
  const auto meets_st4 = [&](double second) {
    return second / (hardware * (1 - hardware + second));
  };

  Priorities result;
  result.tolerance_ = rounding;
  if (hardware == 1) result.all_equal_at_ = 1;
  result.set(st2, st1, {1, probabilities.backup_software});
  result.set(st3, st1, {1, st3_second / hardware});
  result.set(st2, st3, {sign(difference(hardware, probabilities.backup_hardware))});
  result.set(st1, st4, {1, 1.0});
  result.set(st2, st4, {1, meets_st4(st2_second)});
  result.set(st3, st4, {1, meets_st4(st3_second)});
  for (const Structure diverse : {st1, st2, st3}) result.set(diverse, st0, {1});
  result.set(st4, st0, {sign(1 - hardware)});
  return result;
}

Order Priorities::rank(std::span<const Structure> structures, double at, bool just_past) const {
  const auto is_ahead = [&](Structure first, Structure second) {
    const auto& [lead, crossover] = contest(first, second);
    if (!just_past && at == all_equal_at_) return false;
    if (crossover && within(at, *crossover, tolerance_)) return just_past && lead < 0;
    return crossover && at > *crossover ? lead < 0 : lead > 0;
  };
  std::map<std::ptrdiff_t, std::vector<Structure>> by_number_ahead;
  for (const Structure structure : structures) {
    const auto ahead = std::ranges::count_if(
        structures, [&](Structure other) { return is_ahead(other, structure); });
    by_number_ahead[ahead].push_back(structure);
  }
  Order order;
  for (auto& [ahead, group] : by_number_ahead) {
    std::ranges::sort(group);
    order.push_back(group);
  }
  return order;
}

Order Priorities::order_at(std::span<const Structure> structures, double at) const {
  return rank(structures, at, false);
}

std::vector<Stretch> Priorities::series(std::span<const Structure> structures, double from,
                                        double to) const {
  if (within(from, to, tolerance_)) return {{from, to, order_at(structures, from)}};
  std::vector<double> points = {from, to};
  for (const Structure first : structures) {
    for (const Structure second : structures) {
      const auto crossover = contest(first, second).crossover;
      if (!crossover || *crossover < from || *crossover > to) continue;
      const auto is_same = [&](double point) { return within(point, *crossover, tolerance_); };
      if (std::ranges::none_of(points, is_same)) points.push_back(*crossover);
    }
  }
  std::ranges::sort(points);

  std::vector<Stretch> stretches;
  const auto extend = [&](double start, double end, const Order& order) {
    if (stretches.empty() || stretches.back().order != order)
      stretches.push_back({start, end, order});
    stretches.back().to = end;
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    // That all structures work at time 0 says nothing about them.
    if (points[i] > 0) extend(points[i], points[i], order_at(structures, points[i]));
    if (i + 1 < points.size()) extend(points[i], points[i + 1], rank(structures, points[i], true));
  }
  return stretches;
}

}  // namespace upsetmc::rcpu
