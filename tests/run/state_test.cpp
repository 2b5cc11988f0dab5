#include <unistd.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <set>

#include "kernels/core/random.hpp"
#include "run/messages.hpp"
#include "run/shard.hpp"
#include "store/reader.hpp"
#include "store/writer.hpp"

namespace upsetmc::run {
namespace {

/// One block, with something in every member.
store::CaseState block_state(std::uint64_t block, std::size_t trials) {
  store::CaseState state{{}, {.mission_hours = 0.5, .horizon_hours = 2.001}};
  REQUIRE(state.done.add({block, block + 1}));
  kernels::Draws random({1, 0, block});
  std::vector<double> hours{0, kernels::never, 2.0005};
  while (hours.size() < trials) hours.push_back(random.exponential());
  state.tally.record(hours);
  state.tally.add_count(2, block + 1);
  state.tally.events.push_back({block * 100, 0.25, 1, block});
  if (trials < 100) state.short_block = state.tally;
  return state;
}

store::CaseState state_with_gap_and_short_block() {
  store::CaseState state = block_state(7, 30);
  REQUIRE(state.add(block_state(0, 100)));
  return state;
}

}  // namespace

TEST_CASE("a block set agrees with a plain set") {
  kernels::Draws random({1});
  for (int round = 0; round < 100; ++round) {
    store::BlockSet blocks;
    std::set<std::uint64_t> plain;
    for (int step = 0; step < 20; ++step) {
      const std::uint64_t begin = random.below(40);
      const std::uint64_t end = begin + 1 + random.below(4);
      const bool fresh = plain.lower_bound(begin) == plain.lower_bound(end);
      REQUIRE(blocks.add({begin, end}) == fresh);
      for (std::uint64_t block = begin; fresh && block < end; ++block) plain.insert(block);
    }
    REQUIRE(blocks.size() == plain.size());
    for (const store::BlockRange& gap : blocks.missing({0, 50})) REQUIRE(blocks.add(gap));
    REQUIRE(blocks.ranges() == std::vector<store::BlockRange>{{0, 50}});
  }
}

TEST_CASE("shards cover each block once, and share out cases of one block") {
  for (const std::uint64_t blocks : {1ULL, 6ULL, 100ULL, 1'000'000'000'000'000ULL}) {
    store::BlockSet covered;
    for (std::uint64_t index = 0; index < 7; ++index) {
      REQUIRE(covered.add(Shard{index, 7}.part_of(blocks, 3)));
    }
    CHECK(covered.ranges() == std::vector<store::BlockRange>{{0, blocks}});
  }
  std::uint64_t taken = 0;
  for (std::uint64_t index = 0; index < 70; ++index) taken += Shard{2, 7}.part_of(1, index).size();
  CHECK(taken == 10);
}

TEST_CASE("taking out the short block leaves exactly the rest") {
  store::CaseState state = state_with_gap_and_short_block();
  state.remove_short_block();
  CHECK(state == block_state(0, 100));
  CHECK_FALSE(state.add(block_state(0, 100)));
}

TEST_CASE("a case's state survives a message and the file unchanged") {
  const store::CaseState state = state_with_gap_and_short_block();
  CHECK(decode<Report>(encode(Report{{{5, state}}})).results.at(0).state == state);

  const std::string path =
      std::filesystem::temp_directory_path() / ("upsetmc-" + std::to_string(getpid()) + ".h5");
  const study::Source source{"", "a.toml", {"x=1"}, {{"a.toml", "µ\n"}, {"empty", ""}}};
  {
    store::Destination destination(path);
    store::Writer writer(destination, {}, source, "resolved");
    writer.write(5, "name", {{"skip", 100, true}, block_state(0, 100)});
    writer.publish({});
    writer.write(5, "name", {{"skip", 100, true}, state});
    CHECK(store::Reader(path).read(5).value().state == block_state(0, 100));
    writer.publish({});
  }
  const store::Reader file(path);
  std::filesystem::remove(path);
  CHECK(file.read(5).value().state == state);
  CHECK_FALSE(file.read(4));
  CHECK(file.source().files == source.files);
  CHECK(file.source().overrides == source.overrides);
}

}  // namespace upsetmc::run
