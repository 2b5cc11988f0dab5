#include "models/memory/exact/lobatto.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace upsetmc::memory {
namespace {

struct Panel {
  Hours from;
  Hours to;
  std::array<double, 3> heights;  ///< At the start, the middle and the end.
  double value;
  double error;
};

Panel panel_of(const Integrand& function, Hours from, Hours to, double first, double last) {
  const Hours half = (to - from) / 2;
  const auto pair_at = [&](double node) {
    return function(from + half * (1 - node)) + function(from + half * (1 + node));
  };
  const double outer = pair_at(std::sqrt(2.0 / 3));
  const double inner = pair_at(std::sqrt(0.2));
  const double middle = function(from + half);
  const double kronrod = (77 * (first + last) + 432 * outer + 625 * inner + 672 * middle) / 1470;
  const double lobatto = (first + last + 5 * inner) / 6;
  const auto scale = static_cast<double>(half);
  return {from, to, {first, middle, last}, scale * kronrod, scale * std::abs(kronrod - lobatto)};
}

/// In no particular order.
std::vector<Panel> panels_of(const Integrand& function, std::span<const Hours> edges,
                             const Accuracy& accuracy) {
  std::vector<Panel> panels;
  long double value = 0;
  long double error = 0;
  const auto add = [&](const Panel& panel) {
    value += panel.value;
    error += panel.error;
    panels.push_back(panel);
    std::ranges::push_heap(panels, {}, &Panel::error);
  };
  double first = function(edges.front());
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const double last = function(edges[i]);
    add(panel_of(function, edges[i - 1], edges[i], first, last));
    first = last;
  }
  for (std::size_t spent = 0;
       spent < accuracy.halvings && error > accuracy.relative * value + accuracy.absolute;
       ++spent) {
    std::ranges::pop_heap(panels, {}, &Panel::error);
    const Panel worst = panels.back();
    panels.pop_back();
    value -= worst.value;
    error -= worst.error;
    const Hours middle = worst.from + (worst.to - worst.from) / 2;
    add(panel_of(function, worst.from, middle, worst.heights[0], worst.heights[1]));
    add(panel_of(function, middle, worst.to, worst.heights[1], worst.heights[2]));
  }
  return panels;
}

}  // namespace

double integrate(const Integrand& function, std::span<const Hours> edges,
                 const Accuracy& accuracy) {
  double total = 0;
  for (const Panel& panel : panels_of(function, edges, accuracy)) total += panel.value;
  return total;
}

void RunningIntegral::extend(Hours end, bool smooth) {
  if (end <= edges_.back()) return;
  std::vector<Panel> panels =
      panels_of(function_, std::array{edges_.back(), end}, {tolerance_, 0, smooth ? 100U : 0U});
  std::ranges::sort(panels, {}, &Panel::from);
  for (const Panel& panel : panels) {
    edges_.push_back(panel.to);
    sums_.push_back(sums_.back() + panel.value);
  }
}

// The parts of panels are integrated afresh, so that a narrow range loses no digits.
double RunningIntegral::between(Hours from, Hours to) const {
  const auto part = [&](Hours start, Hours end) {
    if (start >= end) return 0.0;
    return integrate(function_, std::array{start, end}, {tolerance_, 0, start == 0 ? 8U : 0U});
  };
  const auto first = std::ranges::lower_bound(edges_, from) - edges_.begin();
  const auto last = std::ranges::upper_bound(edges_, to) - edges_.begin() - 1;
  if (first > last) return part(from, to);
  return part(from, edges_[first]) + static_cast<double>(sums_[last] - sums_[first]) +
         part(edges_[last], to);
}

}  // namespace upsetmc::memory
