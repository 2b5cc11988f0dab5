#include "bench/harness.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <ctime>

#include "kernels/core/random.hpp"
#include "models/catalog/catalog.hpp"
#include "models/interface/blocks.hpp"
#include "models/interface/plan.hpp"

namespace upsetmc::bench {
namespace {

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

template <class Value>
double fill_seconds(void (kernels::Stream::*fill)(std::span<Value>)) {
  kernels::Stream stream({});
  alignas(64) std::array<Value, 2048> values{};
  return seconds_per_unit([&] {
    for (int i = 0; i < 256; ++i) (stream.*fill)(values);
    return 256.0 * values.size();
  });
}

}  // namespace

double seconds_per_unit(const std::function<double()>& work) {
  constexpr int repeats = 5;
  constexpr double seconds_a_repeat = 0.04;
  constexpr double seconds_in_all = 3;
  const double first_start = thread_seconds();
  double best = kernels::never;
  for (int repeat = 0; repeat < repeats && thread_seconds() - first_start < seconds_in_all;
       ++repeat) {
    const double start = thread_seconds();
    double units = 0;
    double spent = 0;
    while (spent < seconds_a_repeat) {
      units += work();
      spent = thread_seconds() - start;
    }
    best = std::min(best, spent / units);
  }
  return best;
}

double seconds_per_trial(const std::string& study, const std::vector<std::string>& overrides) {
  const model::Plan plan({UPSETMC_ROOT, "study.toml", overrides, {{"study.toml", study}}},
                         catalog::model_kinds());
  const model::PlannedCase& planned = plan.cases().front();
  const std::uint64_t size = planned.model->simulation().value().block_trials;
  const model::BlockRunner runner = planned.model->prepare({});
  kernels::Tally tally = model::empty_tally(planned.settings);
  std::uint64_t block = 0;
  return seconds_per_unit([&] {
    runner({{planned.settings.seed, 0, block}, block * size, size, {}}, tally);
    ++block;
    return static_cast<double>(size);
  });
}

double draw_seconds() {
  static const double seconds = [] {
    boost::random::mt19937_64 engine(1);
    boost::random::exponential_distribution<double> exponential;
    volatile double kept = 0;
    return seconds_per_unit([&] {
      constexpr int draws = 1 << 18;
      double sum = 0;
      for (int i = 0; i < draws; ++i) sum += exponential(engine);
      kept = sum;
      return double{draws};
    });
  }();
  return seconds;
}

double exponential_seconds() { return fill_seconds(&kernels::Stream::fill_exponential); }
double bits_seconds() { return fill_seconds(&kernels::Stream::fill_bits); }

Group::Group(std::string name, std::function<std::vector<Row>()> measure, bool each_isa) {
  groups().push_back({std::move(name), std::move(measure), each_isa});
}

std::vector<Group::Entry>& Group::groups() {
  static std::vector<Entry> all;
  return all;
}

}  // namespace upsetmc::bench
