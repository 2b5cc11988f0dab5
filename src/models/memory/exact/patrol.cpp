#include "models/memory/exact/patrol.hpp"

#include <algorithm>

#include "models/memory/exact/hazard_curve.hpp"
#include "models/memory/exact/quadrature.hpp"
#include "models/memory/exact/word_chain.hpp"

namespace upsetmc::memory {
namespace {

/// The hazard of one region. A row's is a sum over its periods between scrub passes, and the rows'
/// periods have evenly spaced lengths, so the sum over rows is nearly an integral.
class PatrolledRegion {
 public:
  PatrolledRegion(const Memory& memory, const Region& region)
      : region_(region),
        rows_(static_cast<double>(region.rows)),
        period_(region.scrubber.hours),
        chain_(word_states(memory, region), memory.upset_rate_in(region), region.read_rate),
        brief_(std::min(period_,
                        1 / (memory.upset_rate_in(region) * region.word_bits + region.read_rate))),
        whole_period_(chain_.hazard(period_)),
        first_periods_(sum(region.first_scrub, rows_)) {}

  const Region& region() const { return region_; }

  double hazard(double hours) const {
    const double periods = std::floor(hours / period_);
    const double phase = std::clamp(hours - periods * period_, 0.0, period_);
    const double step = region_.scrub_step;
    const double past_first = phase - region_.first_scrub;
    const double scrubbed = std::clamp(std::floor(past_first / step) + 1, 0.0, rows_);
    const double waiting = rows_ - scrubbed;
    double total = sum(std::max(past_first - (scrubbed - 1) * step, 0.0), scrubbed);
    if (periods == 0) {
      total += sum(region_.first_scrub, scrubbed) + waiting * chain_.hazard(phase);
    } else {
      total += first_periods_ + ((periods - 1) * rows_ + scrubbed) * whole_period_ +
               sum(std::max(period_ + past_first - (rows_ - 1) * step, 0.0), waiting);
    }
    return region_.interleave * total;
  }
  double hazard_per_period() const { return region_.interleave * rows_ * whole_period_; }

 private:
  double integral_over_octave(double from, double to) const {
    return stats::gauss([&](double hours) { return chain_.hazard(hours); }, from, to);
  }
  double integral_from_zero(double hours) const {
    if (hours <= brief_) return integral_over_octave(0, hours);
    const int octave = std::ilogb(hours / brief_);
    if (octaves_.empty()) octaves_.push_back(integral_over_octave(0, brief_));
    while (std::ssize(octaves_) <= octave) {
      const double end = std::ldexp(brief_, static_cast<int>(octaves_.size()));
      octaves_.push_back(octaves_.back() + integral_over_octave(end / 2, end));
    }
    return octaves_[octave] + integral_over_octave(std::ldexp(brief_, octave), hours);
  }

  /// Of a word's hazard over `count` periods, a step apart in length from `shortest` on.
  double sum(double shortest, double count) const {
    const double step = region_.scrub_step;
    const auto term = [&](double index) { return chain_.hazard(shortest + index * step); };
    const bool vast = count > 1e6;
    const int one_by_one = vast ? 0 : count > 48 ? 16 : static_cast<int>(count);
    double total = 0;
    for (int index = 0; index < one_by_one; ++index) total += term(index);
    if (count == one_by_one) return total;

    const double from = shortest + one_by_one * step;
    const double width = (count - 1 - one_by_one) * step;
    total += (width < from ? stats::gauss([&](double extra) { return chain_.hazard(from + extra); },
                                          0, width)
                           : integral_from_zero(from + width) - integral_from_zero(from)) /
             step;
    if (vast) return total + (term(0) + term(count - 1)) / 2;
    std::array<double, 6> first{};
    std::array<double, 6> last{};
    for (int i = 0; i < 6; ++i) {
      first[i] = term(one_by_one + i);
      last[i] = term(count - 1 - i);
    }
    return total + sum_correction(first) + sum_correction(last);
  }

  Region region_;
  double rows_;
  double period_;
  WordChain chain_;
  double brief_;
  /// The integral of a word's hazard up to brief_, twice that, four times that and so on.
  mutable std::vector<double> octaves_;
  double whole_period_;
  double first_periods_;
};

class PatrolCurve : public HazardCurve {
 public:
  explicit PatrolCurve(const Memory& memory) : period_(memory.regions.front().scrubber.hours) {
    for (const Region& region : memory.regions) {
      if (!region.can_fail()) continue;
      regions_.emplace_back(memory, region);
      scales_.fastest_change = std::max(scales_.fastest_change, region.read_rate);
    }
  }

  double hazard(double hours) const override {
    double total = 0;
    for (const PatrolledRegion& region : regions_) total += region.hazard(hours);
    return total;
  }

 protected:
  // From the second period on, each repeats the one before.
  double area() const override {
    const std::vector<double> phases = kinks();
    std::array<double, 2> areas{};
    for (int period = 0; period < 2; ++period) {
      for (std::size_t i = 0; i + 1 < phases.size(); ++i) {
        const double start = period * period_ + phases[i];
        areas[period] += survival_area([&](double hours) { return hazard(start + hours); },
                                       phases[i + 1] - phases[i], scales_);
      }
    }
    double per_period = 0;
    for (const PatrolledRegion& region : regions_) per_period += region.hazard_per_period();
    return areas[0] + areas[1] / -std::expm1(-per_period);
  }

 private:
  /// The scrub passes that bend the curve enough to matter to its integral.
  std::vector<double> kinks() const {
    std::vector<double> phases{0, period_};
    for (const PatrolledRegion& patrolled : regions_) {
      const Region& region = patrolled.region();
      const auto rows = static_cast<double>(region.rows);
      const bool sharp = patrolled.hazard_per_period() > 1e-7 * rows * rows;
      for (std::uint64_t row = 0; row < std::min<std::uint64_t>(region.rows, sharp ? 256 : 1);
           ++row) {
        phases.push_back(std::min(region.scrub_phase(row), period_));
      }
      phases.push_back(std::min(region.scrub_phase(region.rows - 1), period_));
    }
    std::ranges::sort(phases);
    return phases;
  }

  double period_;
  std::vector<PatrolledRegion> regions_;
  Scales scales_{.tolerance = 1e-9};
};

}  // namespace

std::shared_ptr<const model::LifetimeCurve> patrol_curve(const Memory& memory) {
  return std::make_shared<PatrolCurve>(memory);
}

}  // namespace upsetmc::memory
