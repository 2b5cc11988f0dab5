#include <algorithm>

#include "base/text.hpp"
#include "models/system/exact/diagram/cut_sets.hpp"
#include "models/system/exact/solution.hpp"
#include "models/system/results/describe.hpp"

namespace upsetmc::system {
namespace {

/// Unless cut sets are asked for, they must not make a large tree slow.
constexpr std::uint64_t steps_unasked = 1'000'000;
constexpr std::uint64_t listed_unasked = 100;

/// The probability that a component, left to itself, is failed at a time. A common cause is taken
/// to be repaired as its first member is.
double chance_alone(const Design& design, Node node, double hours) {
  const Tree& whole = *design.tree;
  const Component& part = whole.components[node];
  const Node pattern = part.recurs ? part.victims[0] : node;
  Tree tree{.components = {whole.components[pattern]}};
  tree.components[0].rate = part.rate;
  tree.components[0].victims.clear();
  tree.components[0].coverage = 1;
  for (const Inspection& inspection : whole.inspections) {
    if (!whole.availability || !std::ranges::binary_search(inspection.components, pattern))
      continue;
    tree.inspections.emplace_back(inspection).components = {0};
  }
  const Design alone{std::make_shared<const Tree>(std::move(tree)),
                     {design.names[node]},
                     {design.externals[node]}};
  const Question question =
      whole.availability && !part.external ? Question::availability : Question::first_failure;
  return Combination(alone, question, Budgets().states, hours).evaluate(hours).fails;
}

/// Nothing where a cut set's probability has no meaning, as when its events must overlap in time.
std::optional<std::vector<double>> event_chances(const Design& design,
                                                 std::optional<double> mission) {
  const Tree& tree = *design.tree;
  if (!tree.availability && std::ranges::any_of(tree.components, &Component::restorable))
    return std::nullopt;
  std::vector<double> chances;
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const Component& part = tree.components[node];
    if (part.wears() && !mission) return std::nullopt;
    try {
      const bool constant = !part.wears() && !part.restorable();
      chances.push_back(constant ? part.failed_at_start
                                 : chance_alone(design, node, mission.value_or(0)));
    } catch (const Unsolved&) {
      return std::nullopt;
    }
  }
  return chances;
}

struct RankedSet {
  std::optional<double> probability;
  std::vector<Node> events;
  bool undetected = false;
};

std::vector<RankedSet> ranked_sets(const Tree& tree, const DecisionDiagram& diagram,
                                   const std::optional<std::vector<double>>& chances,
                                   const CutSetLimits& limits, findings::Record& fields) {
  std::vector<double> detected = chances.value_or(std::vector<double>(tree.components.size(), 0.5));
  std::vector<RankedSet> sets;
  // A failure that escapes coverage is a cut set by itself.
  for (Node node = 0; node < tree.first_gate(); ++node) {
    const double coverage = tree.components[node].coverage;
    if (coverage == 1) continue;
    sets.push_back({detected[node] * (1 - coverage), {node}, true});
    if (chances) detected[node] *= coverage;
  }
  CutSets found = minimal_cut_sets(diagram, detected, limits);
  if (found.count) *found.count += static_cast<double>(sets.size());
  fields.set("cut_set_count", findings::or_null(found.count), findings::Release::second);
  for (std::vector<Node>& events : found.leading) {
    double probability = 1;
    for (const Node node : events) probability *= detected[node];
    sets.push_back({probability, std::move(events)});
  }
  for (RankedSet& set : sets) {
    if (!chances) set.probability.reset();
  }
  std::ranges::stable_sort(sets, [](const RankedSet& a, const RankedSet& b) {
    if (a.probability != b.probability) return a.probability > b.probability;
    return a.events.size() != b.events.size() ? a.events.size() < b.events.size()
                                              : a.events < b.events;
  });
  sets.resize(std::min<std::size_t>(sets.size(), limits.count));
  return sets;
}

findings::Table cut_set_table(const Design& design, const std::vector<RankedSet>& sets,
                              std::optional<double> count) {
  findings::Table table{"cut_sets", "Minimal cut sets"};
  if (count > static_cast<double>(sets.size())) {
    const double all = count.value_or(0);
    table.title += ", the first of " + (all < 1e15 ? readable_count(static_cast<std::uint64_t>(all))
                                                   : readable_number(all));
  }
  table.columns = {
      {"events", "Events"},
      {"order", "Order"},
      {"probability", design.tree->availability ? "Probability at the end" : "Probability"}};
  table.rows_in_brief = 5;
  for (const RankedSet& set : sets) {
    std::string events;
    for (const Node node : set.events) events += (events.empty() ? "" : ", ") + design.names[node];
    if (set.undetected) events += " (undetected)";
    table.rows.push_back(
        {events, std::uint64_t{set.events.size()}, findings::or_null(set.probability)});
  }
  return table;
}

}  // namespace

void describe_cut_sets(const Design& design, const Budgets& budgets,
                       const model::RunSettings& settings, const Solution* solution,
                       findings::Findings& out) {
  if (budgets.cut_sets == 0U) return;
  const Tree& tree = *design.tree;
  const bool asked = budgets.cut_sets || budgets.cut_set_order;
  const DecisionDiagram* diagram = solution != nullptr ? solution->static_diagram() : nullptr;
  if (diagram == nullptr &&
      !(tree.dependencies.empty() && std::ranges::all_of(tree.gates, &Gate::is_static))) {
    if (asked)
      out.notes.emplace_back(
          "There are no cut sets, since the order of failures matters to this tree.");
    return;
  }
  const auto is_plain = [](const Component& part) {
    return !part.restorable() && !part.ages() && !part.external;
  };
  // The diagram of such a tree has been tried already.
  if (solution == nullptr && !asked && std::ranges::all_of(tree.components, is_plain) &&
      !tree.availability)
    return;
  try {
    std::optional<DecisionDiagram> own;
    if (diagram == nullptr) diagram = &own.emplace(tree, std::vector<Module>());
    const CutSetLimits limits{budgets.cut_sets.value_or(listed_unasked), budgets.cut_set_order,
                              asked ? 4 * most_diagram_steps : steps_unasked};
    const auto sets = ranked_sets(tree, *diagram, event_chances(design, settings.mission_hours),
                                  limits, out.fields);
    out.tables.push_back(cut_set_table(design, sets, out.fields.number("cut_set_count")));
    if (!asked && !design.from_open_psa && !tree.availability)
      out.tables.back().shown = findings::Shown::in_details;
    const auto negates = [](const Gate& gate) { return gate.negates() && !gate.children.empty(); };
    if (std::ranges::any_of(tree.gates, negates)) {
      out.notes.emplace_back(
          "A cut set leaves out the events that must not occur, so it may be more likely than the "
          "top event.");
    }
  } catch (const Unsolved& limit) {
    out.notes.push_back(
        asked ? std::string("The cut sets are left out: ") + limit.what() + ". " + limit.remedy()
              : "The cut sets of a tree this large are listed only if system.max_cut_sets is set.");
  }
}

}  // namespace upsetmc::system
