#include "kernels/system/table.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <optional>

#include "kernels/system/machine.hpp"

namespace upsetmc::kernels::system {
namespace {

struct Move {
  double rate = 0;
  std::optional<std::size_t> next;  ///< None when the system fails.
  std::size_t counter = 0;
  std::vector<Step> steps;
};
using Moves = std::vector<Move>;

bool has_only_clocks(const Tree& tree) {
  return std::ranges::none_of(
             tree.components,
             [](const Component& part) { return part.external || part.failed_at_start > 0; }) &&
         std::ranges::all_of(tree.dependencies,
                             [](const Dependency& link) { return link.probability == 1; });
}

bool is_static(const Tree& tree) {
  return tree.dependencies.empty() &&
         std::ranges::all_of(tree.gates,
                             [](const Gate& gate) { return gate.kind == GateKind::at_least; }) &&
         std::ranges::all_of(tree.components,
                             [](const Component& part) { return part.repair_rate == 0; });
}

/// In a static tree, nothing below a failed gate can matter any more unless it is shared. Leaving
/// it out saves states and events.
std::vector<bool> what_matters(const Machine& machine, bool prune) {
  const Tree& tree = machine.tree();
  std::vector<bool> matters(tree.size(), !prune);
  if (!prune) return matters;
  matters[tree.top] = true;
  for (Node node = tree.size(); node-- > tree.first_gate();) {
    if (!matters[node]) continue;
    for (const Node child : tree.gate(node).children) {
      if (!machine.state(child).failed) matters[child] = true;
    }
  }
  for (Node node = 0; node < tree.first_gate(); ++node) {
    if (tree.components[node].coverage < 1 && !machine.state(node).failed) matters[node] = true;
  }
  for (Node node = 0; node < tree.first_gate(); ++node) {
    for (const Node victim : tree.components[node].victims) {
      if (matters[victim] && !machine.state(node).failed) matters[node] = true;
    }
  }
  return matters;
}

std::vector<std::uint32_t> state_key(const Machine& machine, bool prune) {
  const std::vector<bool> matters = what_matters(machine, prune);
  std::vector<std::uint32_t> key;
  for (Node node = 0; node < matters.size(); ++node) {
    if (!matters[node]) continue;
    const Machine::State& now = machine.state(node);
    key.insert(key.end(), {node, now.failed_children, now.position,
                           (now.failed ? 1U : 0) | (now.safe ? 2U : 0) | (now.active ? 4U : 0) |
                               (now.in_use ? 8U : 0)});
  }
  return key;
}

/// The moves out of each state; nothing if there are too many states.
std::vector<Moves> explore(const std::shared_ptr<const Tree>& tree) {
  const bool prune = is_static(*tree);
  std::vector<Machine> states(1, Machine(tree));
  states[0].keep_steps(true);
  std::map<std::vector<std::uint32_t>, std::size_t> numbers{{state_key(states[0], prune), 0}};
  std::vector<Moves> all;
  for (std::size_t from = 0; from < states.size(); ++from) {
    if (states.size() > most_table_states) return {};
    const std::vector<bool> matters = what_matters(states[from], prune);
    Moves& moves = all.emplace_back();
    for (Node node = 0; node < tree->first_gate(); ++node) {
      Move move{states[from].rate(node), std::nullopt, failure_counter(node, true)};
      if (!matters[node] || move.rate == 0) continue;
      Machine next = states[from];
      if (next.state(node).failed) {
        next.repair(node);
      } else {
        const double coverage = tree->components[node].coverage;
        if (coverage < 1) {
          moves.push_back({move.rate * (1 - coverage), std::nullopt, failure_counter(node, false),
                           std::vector<Step>{{StepKind::fails_undetected, node}}});
        }
        move.rate *= coverage;
        if (move.rate == 0 || !next.fail(node, nullptr)) continue;
      }
      move.steps.swap(next.steps());
      std::erase_if(move.steps, [&](const Step& step) { return !matters[step.node]; });
      if (!next.system_failed()) {
        const auto [place, added] = numbers.emplace(state_key(next, prune), states.size());
        next.retimed().clear();
        if (added) states.push_back(std::move(next));
        move.next = place->second;
      }
      moves.push_back(std::move(move));
    }
  }
  return all;
}

std::vector<bool> states_that_can_fail(const std::vector<Moves>& all) {
  std::vector<bool> can_fail(all.size());
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t state = all.size(); state-- > 0;) {
      const auto leads_on = [&](const Move& move) { return !move.next || can_fail[*move.next]; };
      if (can_fail[state] || std::ranges::none_of(all[state], leads_on)) continue;
      can_fail[state] = grew = true;
    }
  }
  return can_fail;
}

/// Appends one state's cells. Rounding falls on the likely moves, so rare ones keep their digits.
void add_cells(Table& table, std::vector<double> shares, std::vector<std::uint64_t> words) {
  const std::size_t columns = std::size_t{1} << static_cast<unsigned>(table.column_bits);
  shares.resize(columns);
  words.resize(columns);
  std::vector<std::size_t> open(columns);
  for (std::size_t i = 0; i < columns; ++i) {
    shares[i] *= static_cast<double>(columns);
    open[i] = i;
  }
  while (!open.empty()) {
    std::ranges::sort(open, [&](std::size_t a, std::size_t b) {
      return std::pair(shares[a], a) > std::pair(shares[b], b);
    });
    const std::size_t large = open.front();
    const std::size_t small = open.back();
    open.pop_back();
    const double kept = std::clamp(shares[small], 0.0, 1 - 0x1p-53);
    table.thresholds.push_back(static_cast<std::int64_t>(kept * 0x1p63));
    table.moves.insert(table.moves.end(), {words[small], words[large]});
    shares[large] -= 1 - kept;
  }
}

}  // namespace

std::shared_ptr<const Table> tabulate(const std::shared_ptr<const Tree>& tree) {
  if (tree->components.size() > most_table_components || tree->size() > most_table_states ||
      !has_only_clocks(*tree)) {
    return nullptr;
  }
  std::vector<Moves> all = explore(tree);
  const std::vector<bool> can_fail = states_that_can_fail(all);
  if (all.empty() || !can_fail[0]) return nullptr;

  auto table = std::make_shared<Table>();
  table->top = tree->top;
  table->counters = failure_counter(tree->first_gate() - 1, false) + 1;
  std::size_t widest = 2;
  for (const Moves& moves : all) widest = std::max(widest, moves.size());
  table->column_bits = static_cast<int>(std::bit_width(widest - 1));
  for (Moves& moves : all) {
    double total = 0;
    for (const Move& move : moves) total += move.rate;
    std::vector<double> shares;
    std::vector<std::uint64_t> words;
    for (Move& move : moves) {
      std::uint64_t word = Table::last_flag | move.counter << Table::counter_shift;
      if (move.next) word = can_fail[*move.next] ? *move.next : Table::last_flag | Table::safe_flag;
      words.push_back(word | table->steps.size() << Table::number_shift);
      shares.push_back(move.rate / total);
      table->steps.push_back(std::move(move.steps));
    }
    table->mean_hours.push_back(total > 0 ? 1 / total : 0);
    add_cells(*table, std::move(shares), std::move(words));
  }
  return table;
}

}  // namespace upsetmc::kernels::system
