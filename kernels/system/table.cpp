#include "kernels/system/table.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "kernels/system/tree_state.hpp"

namespace upsetmc::kernels::system {
namespace {

struct Move : Table::Move {
  double rate = 0;
};
using Moves = std::vector<Move>;

bool has_only_clocks(const Tree& tree) {
  return !needs_upkeep(tree) && std::ranges::none_of(tree.components, [](const Component& part) {
    return part.external || part.failed_at_start > 0;
  }) && std::ranges::all_of(tree.dependencies, [](const Dependency& link) {
    return link.probability == 1;
  });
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
std::vector<bool> what_matters(const TreeState& machine, bool prune) {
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

std::vector<std::uint32_t> state_key(const TreeState& machine, bool prune) {
  const std::vector<bool> matters = what_matters(machine, prune);
  std::vector<std::uint32_t> key;
  for (Node node = 0; node < matters.size(); ++node) {
    if (!matters[node]) continue;
    const TreeState::State& now = machine.state(node);
    key.insert(key.end(), {node, now.failed_children, now.position,
                           (now.failed ? 1U : 0) | (now.safe ? 2U : 0) | (now.active ? 4U : 0) |
                               (now.in_use ? 8U : 0)});
  }
  return key;
}

/// The moves out of each state; nothing if there are too many states.
std::vector<Moves> explore(const std::shared_ptr<const Tree>& tree) {
  const bool prune = is_static(*tree);
  std::vector<TreeState> states(1, TreeState(tree));
  states[0].keep_steps(true);
  std::map<std::vector<std::uint32_t>, std::size_t> numbers{{state_key(states[0], prune), 0}};
  std::vector<Moves> all;
  for (std::size_t from = 0; from < states.size(); ++from) {
    const std::vector<bool> matters = what_matters(states[from], prune);
    Moves& moves = all.emplace_back();
    for (Node node = 0; node < tree->first_gate(); ++node) {
      Move move{{Table::failure, failure_counter(node, true)}, states[from].rate(node)};
      if (!matters[node] || move.rate == 0) continue;
      TreeState next = states[from];
      if (next.state(node).failed) {
        next.repair(node);
      } else {
        const double coverage = tree->components[node].coverage;
        if (coverage < 1) {
          const std::vector<Step> steps{{StepKind::fails_undetected, node}};
          moves.push_back({{Table::failure, failure_counter(node, false), 0, steps},
                           move.rate * (1 - coverage)});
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
        if (states.size() > most_table_states) return {};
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
      const auto leads_on = [&](const Move& move) {
        return move.next == Table::failure || can_fail[move.next];
      };
      if (can_fail[state] || std::ranges::none_of(all[state], leads_on)) continue;
      can_fail[state] = grew = true;
    }
  }
  return can_fail;
}

/// Rounding falls on the likeliest move, so that rare ones keep their digits.
Table::State with_ranges(Moves moves) {
  if (moves.empty()) return {};
  std::ranges::stable_sort(moves, {}, &Move::next);
  double total = 0;
  for (const Move& move : moves) total += move.rate;
  std::int64_t rest = std::int64_t{1} << Table::choice_bits;
  std::vector<std::int64_t> widths;
  for (const Move& move : moves) {
    rest -= widths.emplace_back(std::llround(std::ldexp(move.rate / total, Table::choice_bits)));
  }
  *std::ranges::max_element(widths) += rest;
  Table::State state{1 / total};
  std::int64_t end = 0;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    state.moves.push_back({moves[i].next, moves[i].counter, end += widths[i], moves[i].steps});
  }
  return state;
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
  for (Moves& moves : all) {
    for (Move& move : moves) {
      if (move.next != Table::failure && !can_fail[move.next]) move.next = Table::safety;
    }
    table->states.push_back(with_ranges(std::move(moves)));
  }
  return table;
}

}  // namespace upsetmc::kernels::system
