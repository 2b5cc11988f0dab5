#include "results/solve/search.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace upsetmc::solve {
namespace {

/// How narrow a step becomes, relative to its values, at a crossing and elsewhere.
constexpr double crossing_width = 1e-10;
constexpr double edge_width = 1e-5;
/// A smaller rise is taken for rounding error, not for a peak.
constexpr double least_rise = 1e-6;
/// Nor is a ripple worth following that is this small beside its distance from the target.
constexpr double least_share_of_distance = 1e-4;

class Surveyor {
 public:
  Surveyor(const Measuring& measuring, const Target& target, double quantum)
      : measuring_(measuring), target_(target), quantum_(quantum) {}

  void add(double value) {
    if (!samples_.contains(value)) samples_[value] = measuring_(value);
  }

  /// Halves every step that may hide something. False once there is none, or too many samples.
  bool refine(std::size_t most_samples) {
    const std::vector<Entry> known(samples_.begin(), samples_.end());
    for (std::size_t i = 1; i < known.size(); ++i) {
      const Entry& left = known[i - 1];
      const Entry& right = known[i];
      if (!left.second || !right.second) {
        if (edge_matters(known, i)) split(left, right, edge_width);
      } else if (target_.met_by(*left.second) != target_.met_by(*right.second)) {
        split(left, right, crossing_width);
      } else if (is_peak(known, i - 1) || is_peak(known, i)) {
        split(left, right, edge_width);
      }
    }
    return samples_.size() > known.size() && samples_.size() < most_samples;
  }

  Survey result() const {
    Survey found;
    bool gap = false;
    for (const auto& [value, measured] : samples_) {
      if (!measured) {
        gap = true;
        continue;
      }
      const Sample sample{value, *measured};
      const bool first = found.stretches.empty();
      if (first || sample.measured < found.lowest.measured) found.lowest = sample;
      if (first || sample.measured > found.highest.measured) found.highest = sample;
      const bool met = target_.met_by(sample.measured);
      if (first || found.stretches.back().met != met) {
        found.stretches.push_back({sample, sample, met, gap && !first});
      }
      found.stretches.back().last = sample;
      gap = false;
    }
    return found;
  }

 private:
  using Entry = std::pair<double, std::optional<double>>;

  /// Whether the step that ends at `i` leads into unknown values that may hide a limit. A model
  /// that can be solved only here and there has countless edges that hide none.
  bool edge_matters(const std::vector<Entry>& known, std::size_t i) const {
    if (!known[i - 1].second && !known[i].second) return false;
    const auto is_known = [](const Entry& entry) { return entry.second.has_value(); };
    const auto step = known.begin() + static_cast<std::ptrdiff_t>(i);
    const auto after = std::find_if(step, known.end(), is_known);
    const auto before = std::find_if(std::make_reverse_iterator(step), known.rend(), is_known);
    return after == known.end() || before == known.rend() ||
           target_.met_by(after->second.value()) != target_.met_by(before->second.value());
  }

  /// Whether a sample is nearer to the target than one neighbour, and no farther than the other.
  bool is_peak(const std::vector<Entry>& known, std::size_t i) const {
    if (i == 0 || i + 1 == known.size()) return false;
    const std::optional<double> before = known[i - 1].second;
    const std::optional<double> here = known[i].second;
    const std::optional<double> after = known[i + 1].second;
    if (!before || !here || !after) return false;
    const double towards = *here < target_.bound ? 1 : -1;
    const double rise = towards * (*here - *before);
    const double fall = towards * (*here - *after);
    const double distance = *here > 0 ? std::abs(std::log(*here / target_.bound)) : 0;
    return std::min(rise, fall) >= 0 &&
           std::max(rise, fall) > std::max(least_rise, least_share_of_distance * distance) * *here;
  }

  void split(const Entry& left, const Entry& right, double width) {
    const double low = left.first;
    const double high = right.first;
    double middle = std::sqrt(low) * std::sqrt(high);
    if (quantum_ == 0) {
      if (low == 0 && !(left.second && right.second)) return;  // No edge is nearest to zero.
      if (low == 0) middle = high * 1e-10;
      if (high - low > width * high && middle > 1e-300) add(middle);
      return;
    }
    middle = std::max(std::round(middle / quantum_) * quantum_, low + quantum_);
    if (middle > low && middle < high) add(middle);
  }

  const Measuring& measuring_;
  const Target& target_;
  double quantum_;
  std::map<double, std::optional<double>> samples_;
};

}  // namespace

Survey survey(const Measuring& measuring, const Target& target, std::span<const double> grid,
              double quantum, std::size_t most_samples) {
  Surveyor surveyor(measuring, target, quantum);
  for (const double value : grid) surveyor.add(value);
  while (surveyor.refine(most_samples)) {
  }
  return surveyor.result();
}

}  // namespace upsetmc::solve
