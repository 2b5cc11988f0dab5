#pragma once

#include <cstddef>
#include <cstdint>

// The vector loops of the table engine. Arrays have room for `cohort_slack` values past their end.
namespace upsetmc::kernels::system {

inline constexpr std::size_t cohort_slack = 16;

/// The trials that are in one state, at their next event.
struct Cohort {
  std::size_t count = 0;
  double* hours = nullptr;
  std::int64_t* choices = nullptr;  ///< -1 for a trial that has reached the horizon.
};

struct CohortLoops {
  /// Fills the cohort from the times at which its trials came, their exponential variates and their
  /// random bits. Returns how many reached the horizon.
  std::size_t (*wait)(const Cohort&, const double* since, double mean, const double* variates,
                      const std::uint64_t* bits, double horizon);
  /// Copies out, in order, the times of those whose choice is in [from, to). Returns how many.
  std::size_t (*take)(const Cohort&, std::int64_t from, std::int64_t to, double* out);
  /// How many have a choice of at least `from`.
  std::size_t (*count_from)(const Cohort&, std::int64_t from);
};

/// For the current instruction set.
CohortLoops current_cohort_loops();

}  // namespace upsetmc::kernels::system
