#include <fmt/format.h>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>
#include <cmath>
#include <cstdint>
#include <utility>

#include "harness.hpp"

namespace upsetmc::bench {
namespace {

const std::string paper_memory = R"([run]
engine = "skip"
[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-5 /bit/day"
scrubbing = "mixed"
access_interval = "10 s"
scrub_interval = "10 s"
)";

// The memory that both event loops run: 1 MiB, mixed, at 1e-4 upsets a bit and day.
constexpr std::uint32_t loop_words = 262144;
constexpr std::uint32_t loop_word_bits = 39;
constexpr double loop_upsets_per_day = 1e-4 * loop_words * loop_word_bits;

/// A plain scalar event loop: the next event is an upset, a read of a dirty word or a scrub pass.
/// So few words are dirty that a list of them is faster than a hash table. Returns the upsets it
/// played.
double scalar_memory_loop(boost::random::mt19937_64& generator) {
  constexpr double upset_rate = loop_upsets_per_day / 86400;
  constexpr double read_rate = 0.1;
  constexpr double period = 10;
  constexpr int upsets = 200'000;
  boost::random::exponential_distribution<double> wait;
  boost::random::uniform_real_distribution<double> uniform;
  boost::random::uniform_int_distribution<std::uint32_t> any_word(0, loop_words - 1);
  boost::random::uniform_int_distribution<std::uint32_t> any_bit(0, loop_word_bits - 1);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> dirty;
  double now = 0;
  double scrub = period;
  for (int played = 0; played < upsets;) {
    const double rate = upset_rate + read_rate * static_cast<double>(dirty.size());
    now += wait(generator) / rate;
    if (now >= scrub && !dirty.empty()) {
      now = scrub;
      dirty.clear();
      continue;
    }
    if (now >= scrub) scrub = (std::floor(now / period) + 1) * period;
    const double read = dirty.empty() ? -1 : (uniform(generator) * rate - upset_rate) / read_rate;
    if (read >= 0) {
      dirty[std::min(static_cast<std::size_t>(read), dirty.size() - 1)] = dirty.back();
      dirty.pop_back();
      continue;
    }
    ++played;
    const std::pair upset{any_word(generator), any_bit(generator)};
    const auto hit = std::ranges::find(dirty, upset.first, &decltype(dirty)::value_type::first);
    if (hit == dirty.end()) {
      dirty.push_back(upset);
    } else if (*hit == upset) {
      dirty.erase(hit);
    } else {
      dirty.clear();
      now = scrub = 0;
    }
  }
  return upsets;
}

std::vector<Row> measure_memory_skip() {
  const double draw = draw_seconds();
  // Each candidate takes two exponentials and one word of bits.
  const double candidate = 2 * exponential_seconds() + bits_seconds();
  std::vector<Row> rows;
  for (const auto& [policy, candidates] : {std::pair<std::string, double>{"none", 1},
                                           {"probabilistic", 1},
                                           {"deterministic", 1},
                                           {"mixed", std::exp(1.0) / 2}}) {
    const auto at = [&, name = policy](const std::string& size) {
      return seconds_per_trial(paper_memory, {"memory.scrubbing=" + name, "memory.size=" + size});
    };
    const double usual = at("128 MiB");
    const std::string work = "skip lifetime, " + policy;
    rows.push_back({work + ", 128 MiB", usual / draw, "draws", Row::Goal::at_most, 5});
    rows.push_back({work + ", 128 MiB", usual / (candidates * candidate), "x floor"});
    for (const std::string size : {"1 MiB", "1 PiB"}) {
      rows.push_back({fmt::format("{}, {}", work, size), at(size) / usual, "x 128 MiB",
                      Row::Goal::at_most, 1.5});
    }
  }
  return rows;
}

std::vector<Row> measure_memory_direct() {
  // The horizon is so short that nearly every trial reaches it.
  constexpr double days = 20;
  const double upset =
      seconds_per_trial(paper_memory, {"run.engine=direct", "run.horizon=20 days",
                                       "memory.size=1 MiB", "memory.upset_rate=1e-4 /bit/day"}) /
      (days * loop_upsets_per_day);
  boost::random::mt19937_64 generator;
  const double scalar = seconds_per_unit([&] { return scalar_memory_loop(generator); });
  const std::string work = "direct upset, 1 MiB, mixed";
  return {{work, scalar / upset, "x scalar loop", Row::Goal::at_least, 4},
          {work, upset / draw_seconds(), "draws"},
          {work, upset / (2 * exponential_seconds() + bits_seconds()), "x floor"}};
}

std::vector<Row> measure_memory_extensions() {
  const std::string bursts = "memory.burst_lengths=[0.85, 0.11, 0.03, 0.01]";
  const std::string orbit =
      "memory.profile=[{duration='86 min', factor=1}, {duration='10 min', factor=500}]";
  const std::string no_bits = "memory.check_bits=unset";
  struct Variant {
    std::string name;
    std::vector<std::string> overrides;
    double most_draws = 0;  ///< 0 where there is no target.
  };
  std::vector<Row> rows;
  for (const auto& [name, overrides, most] : std::vector<Variant>{
           {"patrol", {"memory.patrol=true"}, 6},
           {"DEC", {no_bits, "memory.code=dec"}, 6},
           {"orbit", {orbit}, 6},
           {"orbit, no patrol", {orbit, "memory.patrol=false"}},
           {"bursts, interleave 2", {bursts, "memory.interleave=2"}, 6},
           {"bursts, interleave 8", {bursts, "memory.interleave=8"}, 6},
           {"all together", {no_bits, "memory.code=dec", orbit, bursts, "memory.interleave=8"}, 20},
           {"TMR", {no_bits, "memory.code=tmr"}},
           {"Reed-Solomon", {no_bits, "memory.code=reed-solomon", "memory.check_symbols=2"}}}) {
    rows.push_back({"skip lifetime, mixed, " + name,
                    seconds_per_trial(paper_memory, overrides) / draw_seconds(), "draws",
                    most > 0 ? Row::Goal::at_most : Row::Goal::none, most});
  }
  return rows;
}

const Group memory_skip_group("memory-skip", measure_memory_skip);
const Group memory_direct_group("memory-direct", measure_memory_direct);
const Group memory_extensions_group("memory-extensions", measure_memory_extensions);

}  // namespace
}  // namespace upsetmc::bench
