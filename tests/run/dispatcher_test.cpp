#include "run/dispatcher.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <deque>

namespace upsetmc::run {
namespace {

/// Single-threaded ranks on a pretend clock. In each tick a rank does one tick of work.
struct PretendCluster {
  struct Rank {
    std::deque<Lease> queue;
    std::uint64_t grants = 0;
    int ticks_left = 0;
  };

  PretendCluster(int count, const std::vector<Lease>& work, std::vector<int> true_ticks)
      : dispatcher(count, 1),
        ranks(static_cast<std::size_t>(count)),
        ticks_a_block(std::move(true_ticks)),
        done(work.size()) {
    dispatcher.add(work);
  }

  void obey(int number, const Order& order) {
    Rank& rank = ranks.at(static_cast<std::size_t>(number));
    if (order.kind == Order::Kind::work) {
      rank.queue.insert(rank.queue.end(), order.leases.begin(), order.leases.end());
      ++rank.grants;
      return;
    }
    Report report{.grants_seen = rank.grants, .answers_share = true};
    if (sharing && rank.queue.size() == 1 && rank.queue[0].blocks.size() > 1) {
      rank.queue.push_front(rank.queue[0].take_front(rank.queue[0].blocks.size() / 2));
    }
    for (std::size_t left = sharing ? rank.queue.size() / 2 : 0; left > 0; --left) {
      report.returned.push_back(rank.queue.back());
      rank.queue.pop_back();
    }
    dispatcher.hear(number, report);
  }

  /// Returns whether the rank worked.
  bool tick(int number) {
    Rank& rank = ranks.at(static_cast<std::size_t>(number));
    if (rank.ticks_left == 0 && rank.queue.empty()) {
      dispatcher.hear(number, {.need = Need::now, .grants_seen = rank.grants});
      return false;
    }
    if (rank.ticks_left == 0) {
      const Lease block = rank.queue.front().take_front(1);
      if (rank.queue.front().blocks.size() == 0) rank.queue.pop_front();
      repeated |= !done.at(block.case_index).add(block.blocks);
      rank.ticks_left = ticks_a_block.at(block.case_index);
    }
    --rank.ticks_left;
    return true;
  }

  /// The share of the ranks' time that went into work.
  double utilisation() {
    double worked = 0;
    double offered = 0;
    for (int quiet_ticks = 0; quiet_ticks < 3; offered += static_cast<double>(ranks.size())) {
      const auto orders = dispatcher.orders();
      for (const auto& [number, order] : orders) obey(number, order);
      ++quiet_ticks;
      for (std::size_t number = 0; number < ranks.size(); ++number) {
        if (!tick(static_cast<int>(number))) continue;
        ++worked;
        quiet_ticks = 0;
      }
    }
    return worked / offered;
  }

  Dispatcher dispatcher;
  std::vector<Rank> ranks;
  std::vector<int> ticks_a_block;
  std::vector<store::BlockSet> done;
  bool sharing = true;
  bool repeated = false;
};

/// Forty cases with equal forecasts, of which the last but one truly costs a thousand times more.
PretendCluster cluster_with_wrong_forecast() {
  std::vector<Lease> work;
  for (std::uint64_t index = 0; index < 40; ++index) work.push_back({index, 1, {0, 1000}, 1e-3});
  std::vector<int> ticks(work.size(), 1);
  ticks[38] = 1000;
  return {16, work, ticks};
}

}  // namespace

TEST_CASE("ranks stay busy when one case costs a thousand times its forecast") {
  PretendCluster cluster = cluster_with_wrong_forecast();
  CHECK(cluster.utilisation() > 0.95);
  CHECK_FALSE(cluster.repeated);
  for (const store::BlockSet& done : cluster.done) CHECK(done.size() == 1000);

  PretendCluster selfish = cluster_with_wrong_forecast();
  selfish.sharing = false;
  CHECK(selfish.utilisation() < 0.2);
}

TEST_CASE("one case is split evenly, in one order a rank, whatever its size") {
  for (const std::uint64_t blocks : {1000ULL, 1'000'000'000'000ULL}) {
    Dispatcher dispatcher(1000, 1);
    dispatcher.add({{0, 1, {0, blocks}, 0.125}});
    const auto orders = dispatcher.orders();
    REQUIRE(orders.size() == 1000);
    CHECK(std::ranges::all_of(orders, [&](const auto& entry) {
      return entry.second.leases.at(0).blocks.size() == blocks / 1000;
    }));
  }
}

TEST_CASE("a need that crossed with a grant is not served twice") {
  Dispatcher dispatcher(1, 1);
  dispatcher.add({{0, 1, {0, 10}, 1}, {1, 1, {0, 10}, 1}});
  REQUIRE(dispatcher.orders().size() == 1);
  dispatcher.hear(0, {.need = Need::now, .grants_seen = 0});
  CHECK(dispatcher.orders().empty());
  dispatcher.hear(0, {.need = Need::soon, .grants_seen = 1});
  CHECK(dispatcher.orders().size() == 1);
}

TEST_CASE("exactly the blocks that a silent rank still holds go to another") {
  Dispatcher dispatcher(2, 1);
  dispatcher.add({{0, 1, {0, 200}, 1}});
  REQUIRE(dispatcher.orders().at(1).second.leases.at(0).blocks == store::BlockRange{100, 200});
  store::CaseState reported;
  REQUIRE((reported.done.add({100, 110}) && reported.done.add({120, 130})));
  dispatcher.hear(1, {.results = {{0, reported}}, .returned = {{0, 1, {180, 200}, 1}}});
  dispatcher.write_off(1);

  store::BlockSet granted;
  for (std::uint64_t grants = 1; grants <= 3; ++grants) {
    dispatcher.hear(0, {.need = Need::now, .grants_seen = grants});
    for (const auto& [rank, order] : dispatcher.orders()) {
      CHECK(rank == 0);
      for (const Lease& lease : order.leases) REQUIRE(granted.add(lease.blocks));
    }
  }
  CHECK(granted.ranges() == std::vector<store::BlockRange>{{110, 120}, {130, 200}});
}

}  // namespace upsetmc::run
