#include "run/dispatcher.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::run {
namespace {

void remove_blocks(std::vector<Lease>& leases, std::uint64_t case_index, store::BlockRange blocks) {
  std::vector<Lease> upper_parts;
  for (Lease& lease : leases) {
    if (lease.case_index != case_index) continue;
    if (lease.blocks.end > blocks.end) {
      upper_parts.emplace_back(lease).blocks.begin = std::max(lease.blocks.begin, blocks.end);
    }
    lease.blocks.end = std::clamp(blocks.begin, lease.blocks.begin, lease.blocks.end);
  }
  std::erase_if(leases, [](const Lease& lease) { return lease.blocks.size() == 0; });
  leases.insert(leases.end(), upper_parts.begin(), upper_parts.end());
}

}  // namespace

Dispatcher::Dispatcher(int ranks, int threads)
    : ranks_(static_cast<std::size_t>(ranks)), threads_(threads) {}

void Dispatcher::add(const std::vector<Lease>& leases) {
  unassigned_.insert(unassigned_.begin(), leases.begin(), leases.end());
  for (const Lease& lease : leases) unassigned_seconds_ += lease.seconds();
}

void Dispatcher::hear(int rank_number, const Report& report) {
  Rank& rank = ranks_.at(static_cast<std::size_t>(rank_number));
  const bool current = report.grants_seen == rank.grants;
  if (current) rank.need = report.need;
  if (report.answers_share) {
    rank.asked_to_share = false;
    rank.can_share = !report.returned.empty() || !current;
    rank.last_grant_seconds /= 2;
  }
  for (const CaseResult& result : report.results) {
    for (const store::BlockRange& blocks : result.state.done.ranges()) {
      remove_blocks(rank.held, result.case_index, blocks);
    }
  }
  for (const Lease& lease : report.returned) {
    remove_blocks(rank.held, lease.case_index, lease.blocks);
  }
  add(report.returned);
}

void Dispatcher::write_off(int rank) {
  add(std::exchange(ranks_.at(static_cast<std::size_t>(rank)), {.need = Need::none}).held);
}

Order Dispatcher::grant(Rank& rank, std::size_t ranks_waiting) {
  // Cheap cases go out several at a time, to hide the round trip. The cap bounds the results that
  // can wait in memory for rank 0 to write them.
  const double enough_seconds = 0.05 * threads_;
  const std::size_t most_leases = 32 + 2 * static_cast<std::size_t>(threads_);
  const double fair_share = unassigned_seconds_ / static_cast<double>(ranks_waiting);

  Order order;
  double granted = 0;
  do {
    Lease& next = unassigned_.front();
    const double blocks = std::max(1.0, std::ceil((fair_share - granted) / next.seconds_per_block));
    const bool whole = blocks >= static_cast<double>(next.blocks.size());
    order.leases.push_back(
        next.take_front(whole ? next.blocks.size() : static_cast<std::uint64_t>(blocks)));
    granted += order.leases.back().seconds();
    if (whole) unassigned_.pop_front();
  } while (!unassigned_.empty() && order.leases.size() < most_leases &&
           granted < std::min(enough_seconds, fair_share));
  unassigned_seconds_ = unassigned_.empty() ? 0 : unassigned_seconds_ - granted;
  rank.need = Need::none;
  ++rank.grants;
  rank.last_grant_seconds = granted;
  rank.can_share = true;
  rank.held.insert(rank.held.end(), order.leases.begin(), order.leases.end());
  return order;
}

void Dispatcher::ask_to_share(std::size_t idle_ranks, std::vector<std::pair<int, Order>>& orders) {
  std::vector<Rank*> busy;
  std::size_t asked = 0;
  for (Rank& rank : ranks_) {
    asked += rank.asked_to_share ? 1 : 0;
    if (rank.need == Need::none && rank.can_share && !rank.asked_to_share) busy.push_back(&rank);
  }
  std::ranges::sort(busy, std::greater(), &Rank::last_grant_seconds);
  for (Rank* rank : busy) {
    if (asked++ >= idle_ranks) break;
    rank->asked_to_share = true;
    orders.emplace_back(static_cast<int>(rank - ranks_.data()), Order{Order::Kind::share, {}});
  }
}

std::vector<std::pair<int, Order>> Dispatcher::orders() {
  std::vector<std::pair<int, Order>> orders;
  const auto ranks_with = [&](Need need) {
    return static_cast<std::size_t>(std::ranges::count(ranks_, need, &Rank::need));
  };
  for (const Need need : {Need::now, Need::soon}) {
    std::size_t waiting = unassigned_.empty() ? 0 : ranks_with(need);
    for (std::size_t i = 0; waiting > 0 && !unassigned_.empty(); ++i) {
      if (ranks_[i].need != need) continue;
      orders.emplace_back(static_cast<int>(i), grant(ranks_[i], waiting--));
    }
  }
  if (const std::size_t idle_ranks = ranks_with(Need::now)) ask_to_share(idle_ranks, orders);
  return orders;
}

}  // namespace upsetmc::run
