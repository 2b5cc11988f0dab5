#pragma once

#include <memory>
#include <span>
#include <vector>

namespace upsetmc::kernels::memory {

/// A stretch of the rate profile.
struct Segment {
  double hours = 0;
  double factor = 0;  ///< The rate over its mean.
};

/// A rate profile, which repeats for ever, with the tables that every block of trials needs.
/// Copies share them. Exposure is the integral of the factor over time.
class Profile {
 public:
  /// No stretch of h hours has an exposure above slope h + excess.
  struct Line {
    double slope;
    double excess;
  };
  /// From `exposure` until the next record, no factor so far has been above `factor`.
  struct Record {
    double exposure;
    double factor;
  };

  /// A constant rate has no segments.
  Profile() : Profile(std::vector<Segment>()) {}
  explicit Profile(std::vector<Segment> segments);

  bool empty() const { return tables_->segments.empty(); }
  const std::vector<Segment>& segments() const { return tables_->segments; }
  double hours() const { return tables_->starts.back(); }
  double peak_factor() const { return tables_->lines.front().slope; }
  /// Each at the start of every segment, and at the end of the last.
  std::span<const double> starts() const { return tables_->starts; }
  std::span<const double> exposures() const { return tables_->exposures; }
  /// Each undoes the other, at any time before or after 0. There must be segments.
  double exposure_at(double hours) const;
  double hours_at(double exposure) const;
  /// By falling slope, down to 1.
  const std::vector<Line>& lines() const { return tables_->lines; }
  std::span<const Record> records() const { return tables_->records; }

 private:
  struct Tables {
    std::vector<Segment> segments;
    std::vector<double> starts{0.0};
    std::vector<double> exposures{0.0};
    std::vector<Line> lines;
    std::vector<Record> records;
  };

  std::shared_ptr<const Tables> tables_;
};

}  // namespace upsetmc::kernels::memory
