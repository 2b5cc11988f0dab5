#include "models/memory/exact/profiled_region.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::memory {
namespace {

/// The sum over more rows than this is taken as an integral.
constexpr std::size_t few_rows = 1024;
constexpr std::size_t nodes_per_panel = 6;
/// In a window of more profiles than this, their ripple hardly matters.
constexpr double many_profiles = 1000;

/// The errors of many segments tend to cancel, and refining each would take too long.
double segment_tolerance(const Timeline& timeline) {
  const double hundreds = static_cast<double>(timeline.segments().size()) / 100;
  return std::clamp(1e-8 * hundreds * hundreds, 1e-8, 1e-3);
}

/// The sum of `term` at `count` points that lie a step apart from `first` on. Where they are many,
/// it follows from `integral(width)` by the trapezoid rule.
template <class Term, class Integral>
double sum_over_rows(const Term& term, Hours first, Hours step, double count,
                     std::size_t most_terms, const Integral& integral) {
  if (count > static_cast<double>(std::min(most_terms, few_rows))) {
    const Hours width = (count - 1) * step;
    return static_cast<double>(integral(width) / step) + (term(first) + term(first + width)) / 2;
  }
  double total = 0;
  for (int row = 0; row < static_cast<int>(count); ++row) total += term(first + row * step);
  return total;
}

}  // namespace

ProfiledRegion::ProfiledRegion(const Timeline& timeline, const Memory& memory, const Region& region)
    : timeline_(timeline),
      scrubber_(region.scrubber),
      period_(scrubber_.hours),
      first_scrub_(region.first_scrub),
      step_(region.scrub_step),
      rows_(region.patrolled() ? static_cast<double>(region.rows) : 1),
      words_per_row_(static_cast<double>(region.words()) / rows_),
      word_(timeline, memory, region),
      opening_([this](Hours end) { return word_.hazard(0, end); }, segment_tolerance(timeline)),
      whole_([this](Hours start) { return word_.hazard(start, period_); },
             segment_tolerance(timeline)) {
  if (!scrubber_.active()) return;
  tabulate_windows();
  all_opening_ = opening_windows(rows_, few_rows);
  if (rows_ <= few_rows || !region.patrolled_throughout()) tabulate_periods();
}

// A window's hazard is smooth except where either of its ends meets a change of rate.
void ProfiledRegion::tabulate_windows() {
  const std::size_t segments = timeline_.segments().size();
  const Hours shift = timeline_.phase(period_);
  std::vector<Hours> kinks;
  for (std::size_t i = 1; i <= segments; ++i) {
    kinks.insert(kinks.end(), {timeline_.start(i), timeline_.phase(timeline_.start(i) - shift)});
  }
  std::ranges::sort(kinks);
  // Rounding parts kinks that are really one.
  const Hours least_width = 1e-9L * std::min(period_, timeline_.length() / segments);
  for (const Hours kink : kinks) {
    if (kink > whole_.end() + least_width) whole_.extend(kink, true);
  }
  whole_.extend(timeline_.length(), false);

  if (rows_ == 1) return;
  // After many repetitions of the profile, its ripple is too slight to be worth following.
  const std::size_t followed = 4096 + 2 * segments;
  const std::vector<Hours> changes = timeline_.changes_after(0, period_, followed);
  for (const Hours change : changes) opening_.extend(change, true);
  if (changes.size() < followed) opening_.extend(period_, true);
  while (opening_.end() < period_) {
    opening_.extend(std::min(opening_.end() * (1 + 1.0L / 256), period_), false);
  }
}

void ProfiledRegion::tabulate_periods() {
  const auto cycle = static_cast<Hours>(scrubber_.scrubs_per_cycle);
  const Hours span = (rows_ - 1) * step_ + period_;
  const auto survivable = [&] { return words_per_row_ * tabulated_hazard_ < 50; };
  const auto evenly_spread = [&] {
    const double spread = spread_periods(0, tabulated_periods_);
    return std::abs(tabulated_hazard_ - spread) <= 1e-3 * spread;
  };
  constexpr double most_work = 0x1p17;
  double work = 0;
  for (double review = most_work / 32; tabulated_periods_ < cycle && survivable();) {
    if (work >= most_work) {
      trustworthy_ = evenly_spread();
      return;
    }
    // A cycle too long to finish is followed only until the passes have met the profile evenly.
    if (work >= review) {
      const bool endless = cycle * work > tabulated_periods_ * most_work;
      const bool long_enough = tabulated_periods_ * period_ > 64 * timeline_.length();
      if (endless && long_enough && evenly_spread()) return;
      review *= 2;
    }
    const Hours start = first_scrub_ + tabulated_periods_ * period_;
    const Hours spare = timeline_.left_in_segment(start) - span;
    const bool steady = spare >= 0;
    const Hours count =
        steady ? std::min(std::floor(spare / period_) + 1, cycle - tabulated_periods_) : 1;
    const double each =
        steady ? rows_ * word_.hazard(start, period_) : whole_windows(start, rows_, few_rows);
    runs_.push_back({tabulated_periods_, tabulated_hazard_, each});
    tabulated_periods_ += count;
    tabulated_hazard_ += count * each;
    work += steady ? 1 : rows_ <= few_rows ? rows_ : 4;
  }
}

std::uint64_t ProfiledRegion::profiles_per_repeat() const {
  if (!scrubber_.active()) return 0;
  if (runs_.empty()) return 1;
  return tabulated_periods_ == scrubber_.scrubs_per_cycle ? scrubber_.profiles_per_cycle : 0;
}

double ProfiledRegion::hazard_per_profile() const {
  return words_per_row_ *
         static_cast<double>(runs_.empty() ? rows_ * whole_.total() / period_
                                           : tabulated_hazard_ / scrubber_.profiles_per_cycle);
}

double ProfiledRegion::opening_windows(double rows, std::size_t most_terms) const {
  return sum_over_rows(
      [&](Hours end) { return word_.hazard(0, end); }, first_scrub_, step_, rows, most_terms,
      [&](Hours width) {
        return opening_.between(first_scrub_, std::min(first_scrub_ + width, period_));
      });
}

double ProfiledRegion::integral_of_windows(Hours first_start, Hours width) const {
  const Hours length = timeline_.length();
  const Hours from = timeline_.phase(first_start);
  const Hours rest = timeline_.phase(width);
  return static_cast<double>(std::round((width - rest) / length)) * whole_.total() +
         whole_.between(from, std::min(from + rest, length)) +
         whole_.between(0, std::max<Hours>(from + rest - length, 0));
}

double ProfiledRegion::whole_windows(Hours first_start, double rows, std::size_t most_terms) const {
  const Hours first = timeline_.phase(first_start);
  return sum_over_rows([&](Hours start) { return word_.hazard(start, period_); }, first, step_,
                       rows, most_terms,
                       [&](Hours width) { return integral_of_windows(first, width); });
}

double ProfiledRegion::spread_periods(Hours first, Hours count) const {
  const Hours middle_row = first_scrub_ + (rows_ - 1) * step_ / 2;
  return static_cast<double>(
      rows_ / period_ *
      integral_of_windows(middle_row + (first - 0.5L) * period_, count * period_));
}

double ProfiledRegion::whole_periods(Hours count) const {
  Hours cycles = 0;
  if (tabulated_periods_ == scrubber_.scrubs_per_cycle) {
    const Hours rest = std::fmod(count, tabulated_periods_);
    cycles = std::round((count - rest) / tabulated_periods_);
    count = rest;
  }
  if (count >= tabulated_periods_) {
    return static_cast<double>(tabulated_hazard_) +
           spread_periods(tabulated_periods_, count - tabulated_periods_);
  }
  const Run& run = *std::prev(std::ranges::upper_bound(runs_, count, {}, &Run::first_period));
  return static_cast<double>(cycles * tabulated_hazard_ + run.before +
                             (count - run.first_period) * run.each);
}

double ProfiledRegion::open_windows(Hours end, Hours shortest, double rows, std::size_t panels,
                                    double tolerance) const {
  const Integrand term = [&](Hours length) { return word_.hazard(end - length, length); };
  return sum_over_rows(term, shortest, step_, rows, panels * nodes_per_panel, [&](Hours width) {
    const Hours longest = shortest + width;
    const std::vector<Hours> changes = timeline_.changes_after(end - longest, width, panels);
    const bool smooth = changes.size() < panels;
    std::vector<Hours> edges{longest};
    if (smooth) {
      for (const Hours change : changes) edges.push_back(longest - change);
    } else {
      for (std::size_t i = 1; i < panels; ++i) edges.push_back(longest - width * i / panels);
    }
    edges.push_back(shortest);
    std::ranges::reverse(edges);
    const bool rippled = width < many_profiles * timeline_.length();
    const std::size_t halvings = smooth ? panels / 2 : rippled ? 0 : 8;
    return integrate(term, edges, {0, tolerance * static_cast<double>(step_), halvings});
  });
}

double ProfiledRegion::hazard(Hours time, const Effort& effort) const {
  if (!scrubber_.active()) return words_per_row_ * word_.hazard(0, time);
  const Hours in_period = std::fmod(time, period_);
  const Hours periods = std::round((time - in_period) / period_);
  const Hours past_first = in_period - first_scrub_;
  double scrubbed = 1;
  if (step_ > 0) {
    scrubbed = std::clamp(static_cast<double>(std::floor(past_first / step_)) + 1, 0.0, rows_);
  }
  const double waiting = rows_ - scrubbed;
  const Hours now = timeline_.phase(time);
  const Hours longest = std::min(time, period_);
  double total = periods == 0 ? 0 : all_opening_ + whole_periods(periods - 1);

  // What remains is at most two windows for each row, and soon matters little.
  const double latest = rows_ * word_.hazard(now - longest, longest);
  const double scale = std::max(total + latest, effort.least_hazard / words_per_row_);
  const double share = scale > 0 ? latest / scale * (periods == 0 ? scrubbed / rows_ : 1) : 1;
  const bool smoothed = rows_ > few_rows && longest > many_profiles * timeline_.length();
  const auto ripple =
      static_cast<double>(smoothed ? many_profiles * timeline_.length() / longest : 1);
  const std::size_t panels = std::clamp<std::size_t>(
      static_cast<std::size_t>(16 * static_cast<double>(effort.most_panels) *
                               std::sqrt(share * ripple)),
      4, effort.most_panels);
  const std::size_t terms = effort.most_panels * nodes_per_panel;
  const Hours shortest = std::max<Hours>(past_first - (scrubbed - 1) * step_, 0);
  total += open_windows(now, shortest, scrubbed, panels, 1e-8 * scale);
  if (periods == 0) {
    total += opening_windows(scrubbed, terms) + waiting * latest / rows_;
  } else {
    total += whole_windows(now - past_first - period_, scrubbed, terms) +
             open_windows(now, std::max<Hours>(period_ + past_first - (rows_ - 1) * step_, 0),
                          waiting, panels, 1e-8 * scale);
  }
  return words_per_row_ * total;
}

}  // namespace upsetmc::memory
