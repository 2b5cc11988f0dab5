#include "models/system/exact/chain/markov_chain.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "base/text.hpp"
#include "models/system/exact/chain/transition_rules.hpp"

namespace upsetmc::system {
namespace {

/// A wide module gets fewer states: these are the allowances for each state of the limit.
constexpr double nodes_stored_a_state = 250;
constexpr double nodes_visited_a_state = 5000;
constexpr const char* more_states =
    "For an exact answer, raise system.max_states, up to 2e6, or give equal rates to the "
    "components that are alike.";

class ChainBuilder {
 public:
  ChainBuilder(const Module& module, std::uint64_t most_states)
      : module_(module), tree_(module.tree), rules_(module), most_states_(most_states) {
    std::map<Node, std::vector<Node>> by_first;
    const std::vector<Node> twins = first_twins(module);
    for (Node node = 0; node < twins.size(); ++node) by_first[twins[node]].push_back(node);
    for (auto& [first, members] : by_first) families_.push_back(std::move(members));
  }

  Chain build() {
    chain_.labels = {0};
    states_ = {nullptr};
    for (const Inspection& inspection : tree_.inspections) {
      if (inspection.stages == 0)
        chain_.tests.push_back({{inspection.first_hours, inspection.period_hours}, {0}});
    }
    start();
    chain_.initial.resize(states_.size());
    for (const auto& [state, probability] : reached_) chain_.initial[state] = probability;
    for (std::uint32_t from = 1; from < states_.size(); ++from) {
      reached_.clear();
      leave(*states_[from]);
      for (const auto& [to, rate] : reached_) {
        if (to != from && rate > 0) chain_.transitions.push_back({from, to, rate});
      }
    }
    chain_.initial.resize(states_.size());
    return std::move(chain_);
  }

 private:
  using State = TransitionRules::State;

  /// An event part way through: the dependents still to fail, as (dependency, position).
  struct Branch {
    State state;
    double weight = 0;
    std::set<std::pair<std::size_t, std::size_t>> queued;
  };

  void charge() {
    chain_.work += tree_.size();
    const auto limit = static_cast<double>(most_states_);
    const auto count = static_cast<double>(states_.size());
    const std::string parts = readable_count(tree_.components.size());
    if (count > limit) {
      throw Unsolved("the Markov chain of " + parts + " components that depend on each other has " +
                         "more than " + readable_count(most_states_) +
                         " states (system.max_states)",
                     more_states);
    }
    if (count * tree_.size() > nodes_stored_a_state * limit ||
        chain_.work > nodes_visited_a_state * limit) {
      throw Unsolved("the Markov chain of " + parts + " components that depend on each other " +
                         "takes more memory or work than system.max_states allows",
                     more_states);
    }
  }

  std::uint32_t label_of(const State& state) {
    Pattern pattern;
    for (const Node node : module_.outputs) {
      pattern.push_back(TransitionRules::failed(state, node) ||
                        TransitionRules::ignored(state, node));
    }
    const auto [place, added] = labels_.emplace(pattern, labels_.size() + 1);
    if (added) chain_.patterns.push_back(pattern);
    return place->second;
  }

  bool ends(const State& state) const {
    return !tree_.availability && TransitionRules::failed(state, tree_.top);
  }

  void arrive(State state, double weight) { reached_[number_of(std::move(state))] += weight; }

  std::uint32_t number_of(State state) {
    if (ends(state)) return 0;
    rules_.forget(state);
    // Only how many twins are in each condition matters, not which.
    for (const std::vector<Node>& family : families_) {
      if (family.size() == 1) continue;
      State conditions;
      for (const Node node : family) conditions.push_back(state[node]);
      std::ranges::sort(conditions);
      for (std::size_t i = 0; i < family.size(); ++i) state[family[i]] = conditions[i];
    }
    const auto [place, added] = numbers_.try_emplace(std::move(state), states_.size());
    if (added) {
      states_.push_back(&place->first);
      chain_.labels.push_back(label_of(place->first));
    }
    return place->second;
  }

  /// Adds `branch` to `open` once for each way that the coins of its new triggers can fall.
  void toss_coins(const State& before, Branch branch, std::vector<Branch>& open) {
    const std::size_t first = open.size();
    open.push_back(std::move(branch));
    for (std::size_t index = 0; index < tree_.dependencies.size(); ++index) {
      const Dependency& link = tree_.dependencies[index];
      if (link.probability == 0 || TransitionRules::failed(before, link.trigger) ||
          !TransitionRules::failed(open[first].state, link.trigger)) {
        continue;
      }
      for (std::size_t i = first, end = open.size(); i < end; ++i) {
        if (link.probability < 1) {
          charge();
          if (open.size() > most_states_) {
            throw Unsolved("one event sets off too many pdep gates", more_states);
          }
          open.push_back(Branch(open[i]));
          open.back().weight *= 1 - link.probability;
          open[i].weight *= link.probability;
        }
        rules_.put_in_force(open[i].state, index);
        for (std::size_t k = 0; k < link.dependents.size(); ++k) open[i].queued.emplace(index, k);
      }
    }
  }

  /// Plays out the dependents of an event that led from `before` to `after`.
  void finish_event(const State& before, State after, double weight) {
    std::vector<Branch> open;
    toss_coins(before, {std::move(after), weight}, open);
    while (!open.empty()) {
      charge();
      Branch branch = std::move(open.back());
      open.pop_back();
      const State earlier = branch.state;
      const bool ended = ends(earlier);
      if (!ended && !branch.queued.empty()) {
        const auto [index, position] = branch.queued.extract(branch.queued.begin()).value();
        rules_.fail_dependent(branch.state, tree_.dependencies[index].dependents[position]);
      } else if (ended || !rules_.fail_one_that_waits(branch.state)) {
        arrive(std::move(branch.state), branch.weight);
        continue;
      }
      toss_coins(earlier, std::move(branch), open);
    }
  }

  void start_with(const State& pristine, const std::vector<Node>& failed, double probability) {
    State state = pristine;
    if (!rules_.fail(state, failed)) {
      state = pristine;
      for (const Node node : failed) {
        charge();
        rules_.fail_or_wait(state, node);
      }
    }
    finish_event(pristine, std::move(state), probability);
  }

  void start() {
    std::vector<Node> certain;
    std::vector<Node> doubtful;
    for (Node node = 0; node < tree_.first_gate(); ++node) {
      const double chance = tree_.components[node].failed_at_start;
      if (chance > 0) (chance == 1 ? certain : doubtful).push_back(node);
      if (tree_.components[node].exposure < 1) doubtful.push_back(node);
    }
    if (doubtful.size() > 40 || std::uint64_t{1} << doubtful.size() > most_states_) {
      throw Unsolved("a Markov chain would start in more than " + readable_count(most_states_) +
                         " states (system.max_states)",
                     more_states);
    }
    for (std::uint64_t choice = 0; choice >> doubtful.size() == 0; ++choice) {
      std::vector<Node> failed = certain;
      State pristine = rules_.pristine();
      double probability = 1;
      for (std::size_t i = 0; i < doubtful.size(); ++i) {
        const Component& part = tree_.components[doubtful[i]];
        const bool of_exposure = part.exposure < 1;
        const double chance = of_exposure ? part.exposure : part.failed_at_start;
        const bool happens = (choice >> i & 1U) != 0;
        if (of_exposure && !happens) TransitionRules::make_immune(pristine, doubtful[i]);
        if (!of_exposure && happens) failed.push_back(doubtful[i]);
        probability *= happens ? chance : 1 - chance;
      }
      std::ranges::sort(failed);
      if (probability > 0) start_with(pristine, failed, probability);
    }
  }

  /// The next event of any of `count` twins like `node`.
  void add_event(const State& state, Node node, double count) {
    if (TransitionRules::ignored(state, node)) return;
    const Component& part = tree_.components[node];
    if (part.repair_rate > 0 && rules_.under_repair(state, node)) {
      charge();
      State next = state;
      rules_.repair(next, {&node, 1});
      arrive(std::move(next), count * part.repair_rate);
    }
    if (TransitionRules::broken(state, node) || TransitionRules::immune(state, node)) return;
    const double rate =
        count * part.rate * (TransitionRules::active(state, node) ? 1 : part.dormancy);
    if (rate == 0) return;
    State next = state;
    if (TransitionRules::phase(state, node) + 1 < part.phases) {
      charge();
      TransitionRules::wear(next, node);
      return arrive(std::move(next), rate);
    }
    if (part.coverage < 1) reached_[0] += rate * (1 - part.coverage);
    if (part.coverage == 0 || !rules_.fail(next, {&node, 1})) return;
    finish_event(state, std::move(next), rate * part.coverage);
  }

  void leave(const State& state) {
    for (const std::vector<Node>& family : families_) {
      for (std::size_t first = 0, end = 0; first < family.size(); first = end) {
        while (end < family.size() && state[family[end]] == state[family[first]]) ++end;
        add_event(state, family[first], static_cast<double>(end - first));
      }
    }
    auto test = chain_.tests.begin();
    for (std::size_t i = 0; i < tree_.inspections.size(); ++i) {
      charge();
      State next = state;
      if (tree_.inspections[i].stages == 0) {
        rules_.inspect(next, i);
        (test++)->targets.push_back(number_of(std::move(next)));
      } else {
        rules_.pass_stage(next, i);
        arrive(std::move(next), tree_.inspections[i].stage_rate);
      }
    }
    charge();
  }

  const Module& module_;
  const Tree& tree_;
  TransitionRules rules_;
  std::uint64_t most_states_;
  std::vector<std::vector<Node>> families_;
  std::unordered_map<State, std::uint32_t> numbers_;
  std::vector<const State*> states_;
  std::map<Pattern, std::uint32_t> labels_;
  std::map<std::uint32_t, double> reached_;
  Chain chain_;
};

/// Repair goes on for ever in a state from which nothing can change the label. Stopping it there
/// lets every chain come to rest.
void stop_idle_states(Chain& chain) {
  std::vector<std::vector<std::uint32_t>> sources(chain.labels.size());
  std::vector<std::uint32_t> open;
  const auto link = [&](std::uint32_t from, std::uint32_t to) {
    sources[to].push_back(from);
    if (chain.labels[from] != chain.labels[to]) open.push_back(from);
  };
  for (const Chain::Transition& step : chain.transitions) link(step.from, step.to);
  for (const Chain::Test& test : chain.tests) {
    for (std::uint32_t state = 0; state < sources.size(); ++state) link(state, test.targets[state]);
  }
  std::vector<bool> can_change(chain.labels.size());
  while (!open.empty()) {
    const std::uint32_t state = open.back();
    open.pop_back();
    if (can_change[state]) continue;
    can_change[state] = true;
    open.insert(open.end(), sources[state].begin(), sources[state].end());
  }
  std::erase_if(chain.transitions,
                [&](const Chain::Transition& step) { return !can_change[step.from]; });
  std::erase_if(chain.tests, [&](Chain::Test& test) {
    bool idle = true;
    for (std::uint32_t state = 0; state < sources.size(); ++state) {
      if (!can_change[state]) test.targets[state] = state;
      idle &= test.targets[state] == state;
    }
    return idle;
  });
}

/// Twins are kept in order, so a failure shows as more failed outputs but not always the same ones.
void find_flows(Chain& chain) {
  const auto failures = [&](std::uint32_t pattern) {
    return std::count(chain.patterns[pattern].begin(), chain.patterns[pattern].end(), true);
  };
  std::map<Change, std::uint32_t> numbers;
  for (const Chain::Transition& step : chain.transitions) {
    const Change change{chain.labels[step.from] - 1, chain.labels[step.to] - 1};
    if (failures(change.second) <= failures(change.first)) continue;
    const auto [place, added] = numbers.try_emplace(change, numbers.size());
    if (added) chain.changes.push_back(change);
    chain.flows.push_back({step.from, place->second, step.rate});
  }
}

double renewal_rate(const Tree& tree) {
  if (std::ranges::any_of(tree.gates,
                          [](const Gate& gate) { return gate.kind != GateKind::at_least; })) {
    return 0;
  }
  double slowest = most_rate;
  for (const Component& part : tree.components) {
    const bool inert = part.rate == 0 && part.failed_at_start == 0;
    if (!part.recurs && (part.repair_rate > 0 || !(inert || part.inspected))) {
      slowest = std::min(slowest, part.repair_rate);
    }
    // Wear that nothing notices is undone only after it has gone further.
    if (part.inspected ? part.hides_wear() : part.phases > 1)
      slowest = std::min(slowest, part.rate / part.phases);
  }
  for (const Inspection& inspection : tree.inspections) {
    if (inspection.stages > 0)
      slowest = std::min(slowest, inspection.stage_rate / inspection.stages);
  }
  return slowest;
}

}  // namespace

Chain build_chain(const Module& module, std::uint64_t most_states) {
  Chain chain = ChainBuilder(module, most_states).build();
  stop_idle_states(chain);
  if (module.tree.availability) {
    find_flows(chain);
  } else {
    chain.renewal_rate = renewal_rate(module.tree);
  }
  return chain;
}

}  // namespace upsetmc::system
