#include "kernels/core/random.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/seed_seq.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <catch2/catch.hpp>
#include <cmath>
#include <set>
#include <vector>

#include "support/studies.hpp"

namespace upsetmc::kernels {
namespace {

/// xoshiro256++ one lane at a time, from its definition.
std::uint64_t scalar_step(std::array<std::uint64_t, 4>& s) {
  const std::uint64_t result = std::rotl(s[0] + s[3], 23) + s[0];
  s = {s[0] ^ s[3] ^ s[1], s[1] ^ s[2] ^ s[0], s[2] ^ s[0] ^ (s[1] << 17U),
       std::rotl(s[3] ^ s[1], 45)};
  return result;
}

std::vector<double> exponentials(const std::string& isa) {
  const testing::UsingIsa chosen(isa);
  std::vector<double> values(4096);
  Stream({1, 2, 3}).fill_exponential(values);
  return values;
}

}  // namespace

TEST_CASE("every instruction set gives each lane its xoshiro256++ sequence") {
  std::array<std::uint64_t, 4> published{1, 2, 3, 4};
  REQUIRE(scalar_step(published) == 41943041);
  REQUIRE(scalar_step(published) == 58720359);
  REQUIRE(scalar_step(published) == 3588806011781223);

  for (const std::string& isa : available_isas()) {
    const testing::UsingIsa chosen(isa);
    REQUIRE(current_isa() == isa);
    Stream stream({1, 2, 3});
    const std::vector<std::uint64_t> start(stream.state(), stream.state() + 4 * stream_lanes);
    std::vector<std::uint64_t> bits(10 * stream_lanes);
    stream.fill_bits(std::span(bits).first(3 * stream_lanes));
    stream.fill_bits(std::span(bits).subspan(3 * stream_lanes));
    for (std::size_t lane = 0; lane < stream_lanes; ++lane) {
      std::array<std::uint64_t, 4> state{};
      for (std::size_t word = 0; word < 4; ++word) state[word] = start[word * stream_lanes + lane];
      for (std::size_t i = lane; i < bits.size(); i += stream_lanes) {
        REQUIRE(bits[i] == scalar_step(state));
      }
    }
  }
}

TEST_CASE("exponentials are the logarithms of the uniforms, and fused builds agree exactly") {
  std::vector<double> uniforms(4096);
  Stream({1, 2, 3}).fill_uniform(uniforms);
  const std::vector<double> best = exponentials(available_isas().front());
  for (const std::string& isa : available_isas()) {
    const std::vector<double> values = exponentials(isa);
    double worst = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      worst = std::max(worst, std::abs(values[i] / -std::log(uniforms[i]) - 1));
    }
    CHECK(worst < 1e-15);
    if (isa != "portable") CHECK(values == best);
  }
}

TEST_CASE("each part of a key names another stream") {
  const StreamKey key{1, 1, 1};
  std::set<std::uint64_t> firsts;
  for (const StreamKey& other : {key, StreamKey{2, 1, 1}, StreamKey{1, 2, 1}, StreamKey{1, 1, 2},
                                 StreamKey{1, 1, 1 + (std::uint64_t{1} << 32U)}, key.branch(0),
                                 key.branch(1), key.branch(0).branch(1), key.branch(1).branch(0)}) {
    CHECK(firsts.insert(Draws(other).bits()).second);
  }
}

TEST_CASE("under the Boost generator every variate is Boost.Random's own") {
  const StreamKey key{1, 2, 3, 0, Generator::boost};
  boost::random::seed_seq seeds{1, 0, 2, 0, 3, 0, 0, 0};
  boost::random::mt19937_64 engine(seeds);
  Draws draws(key);
  CHECK(draws.bits() == engine());
  CHECK(draws.uniform() == boost::random::uniform_01<double>()(engine));
  CHECK(draws.below(1000) ==
        boost::random::uniform_int_distribution<std::uint64_t>(0, 999)(engine));
  Draws copy = draws;
  std::set<double> expected;
  for (int i = 0; i < 256; ++i)
    expected.insert(boost::random::exponential_distribution<>()(engine));
  CHECK(expected.contains(draws.exponential()));
  CHECK(expected.contains(copy.exponential()));
  CHECK_FALSE(expected.contains(Draws({1, 2, 3}).exponential()));
  CHECK(key.branch(1).generator == Generator::boost);
}

TEST_CASE("below() has no bias where a plain remainder has") {
  // A third of the values lie under 2^62. Five standard errors: a false alarm once in a million.
  constexpr std::uint64_t quarter = std::uint64_t{1} << 62U;
  constexpr int draws = 100000;
  const double margin = 5 * std::sqrt(draws * 2.0 / 9);
  Draws random({1});
  int low = 0;
  int low_by_remainder = 0;
  for (int i = 0; i < draws; ++i) {
    low += random.below(3 * quarter) < quarter ? 1 : 0;
    low_by_remainder += random.bits() % (3 * quarter) < quarter ? 1 : 0;
  }
  CHECK(std::abs(low - draws / 3.0) < margin);
  CHECK(std::abs(low_by_remainder - draws / 3.0) > margin);
}

}  // namespace upsetmc::kernels
