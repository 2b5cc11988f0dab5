#include "models/system/exact/diagram/cut_sets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>

namespace upsetmc::system {
namespace {

constexpr Vertex no_sets = DecisionDiagram::works;
constexpr Vertex empty_set = DecisionDiagram::fails;
constexpr std::uint32_t any_order = 1U << 30U;

[[noreturn]] void refuse_cut_sets() {
  throw Unsolved("they take too long to find",
                 "Set system.max_cut_set_order, to 4 say, to list the small ones.");
}

/// Rauzy's algorithm. A family of sets is a zero-suppressed diagram: the high branch of a vertex
/// holds the sets with its variable, and the low branch those without.
class SetFamilies {
 public:
  SetFamilies(const DecisionDiagram& diagram, std::uint64_t steps)
      : diagram_(diagram), table_(std::min<std::uint64_t>(diagram.size(), steps)) {
    table_.allow_steps(steps);
  }

  const VertexTable& table() const { return table_; }

  /// The minimal solutions, of up to `order` variables, below a vertex of the decision diagram.
  Vertex minimal(Vertex vertex, std::uint32_t order) {
    if (vertex <= empty_set) return vertex;
    return table_.recall({vertex, order, 1}, [&] {
      const VertexTest& test = diagram_.test(vertex);
      const Vertex low = minimal(test.low, order);
      if (order == 0) return low;
      const Vertex high = minimal(test.high, order == any_order ? order : order - 1);
      return family(test.variable, low, without(high, low));
    });
  }

 private:
  Vertex family(std::uint32_t variable, Vertex low, Vertex high) {
    return high == no_sets ? low : table_.vertex({variable, low, high});
  }

  /// The sets that hold no set of `others`.
  Vertex without(Vertex sets, Vertex others) {
    if (sets == no_sets) return no_sets;
    const VertexTest own = table_[sets];
    while (table_[others].variable < own.variable) others = table_[others].low;
    if (others == empty_set || sets == others) return no_sets;
    if (others == no_sets) return sets;
    return table_.recall({sets, others, 0}, [&] {
      const VertexTest other = table_[others];
      if (own.variable < other.variable) {
        return family(own.variable, without(own.low, others), without(own.high, others));
      }
      return family(own.variable, without(own.low, other.low),
                    without(without(own.high, other.high), other.low));
    });
  }

  const DecisionDiagram& diagram_;
  VertexTable table_;
};

/// A best-first search of the families. A set's cost is minus the logarithm of its probability.
class CutSetRanking {
 public:
  CutSetRanking(const DecisionDiagram& diagram, std::span<const double> chances,
                const CutSetLimits& limits)
      : diagram_(diagram), chances_(chances), limits_(limits), families_(diagram, limits.steps) {
    const std::uint32_t order = limits.order.value_or(any_order);
    // The inner diagrams come first, so each vertex comes after all that it refers to.
    for (const DecisionDiagram::Variable& variable : diagram.variables()) {
      const bool nested = variable.source == DecisionDiagram::nested;
      nested_families_.push_back(nested ? families_.minimal(variable.root, order) : no_sets);
    }
    root_ = families_.minimal(diagram.root(), order);
    outlooks_ = {{never, never, 0}, {0, 0, 1}};
    for (Vertex vertex = empty_set + 1; vertex < families_.table().size(); ++vertex) {
      const VertexTest& test = families_.table()[vertex];
      const Outlook low = outlooks_[test.low];
      const Outlook high = outlook_of(test.variable).and_then(outlooks_[test.high]);
      outlooks_.push_back(
          {std::min(low.cost, high.cost), std::min(low.order, high.order), low.count + high.count});
    }
  }

  CutSets rank() {
    CutSets found;
    if (!limits_.order) found.count = outlooks_[root_].count;
    offer(path_on({}, root_));
    while (!open_.empty() && found.leading.size() < limits_.count) {
      const Path path = open_.top();
      open_.pop();
      complete(path, found);
    }
    return found;
  }

 private:
  static constexpr double never = std::numeric_limits<double>::infinity();

  /// The least cost and least order among some sets, and how many there are.
  struct Outlook {
    double cost = 0;
    double order = 0;
    double count = 1;

    Outlook and_then(const Outlook& more) const {
      return {cost + more.cost, order + more.order, count * more.count};
    }
  };
  /// Lists share their tails. Link 0 is the empty list.
  struct Link {
    std::uint32_t value = 0;
    std::uint32_t rest = 0;
    Outlook outlook;  ///< Of the whole list.
  };
  /// The components chosen so far, and the families from each of which a set has yet to be chosen.
  struct Path {
    std::uint32_t chosen = 0;
    std::uint32_t pending = 0;
    Outlook outlook;

    bool operator<(const Path& other) const { return outlook.cost > other.outlook.cost; }
  };

  Node component_of(std::uint32_t variable) const {
    return diagram_.plain_components()[diagram_.variables()[variable].source];
  }
  bool is_nested(std::uint32_t variable) const {
    return diagram_.variables()[variable].source == DecisionDiagram::nested;
  }

  Outlook outlook_of(std::uint32_t variable) const {
    if (is_nested(variable)) return outlooks_[nested_families_[variable]];
    // The small addition puts the smaller of two equally probable sets first.
    const double chance = chances_[component_of(variable)];
    return {chance > 0 ? 1e-9 - std::log(chance) : 1e4, 1, 1};
  }

  std::uint32_t prepend(std::uint32_t value, const Outlook& outlook, std::uint32_t rest) {
    constexpr std::size_t most_links = 8'000'000;
    if (links_.size() > most_links) refuse_cut_sets();
    links_.push_back({value, rest, outlook.and_then(links_[rest].outlook)});
    return static_cast<std::uint32_t>(links_.size() - 1);
  }

  Path path_on(Path path, Vertex family) {
    if (family != empty_set) path.pending = prepend(family, outlooks_[family], path.pending);
    path.outlook = links_[path.chosen].outlook.and_then(links_[path.pending].outlook);
    return path;
  }

  bool is_open(const Path& path) const {
    return path.outlook.order <= limits_.order.value_or(any_order);
  }
  void offer(const Path& path) {
    if (is_open(path)) open_.push(path);
  }

  /// Follows the better branch to the end, and leaves the others for later.
  void complete(Path path, CutSets& found) {
    while (path.pending != 0) {
      const VertexTest test = families_.table()[links_[path.pending].value];
      path.pending = links_[path.pending].rest;
      Path worse = path_on(path, test.low);
      if (is_nested(test.variable)) {
        path = path_on(path, nested_families_[test.variable]);
      } else {
        path.chosen = prepend(component_of(test.variable), outlook_of(test.variable), path.chosen);
      }
      path = path_on(path, test.high);
      if (path < worse) std::swap(path, worse);
      offer(worse);
      if (!is_open(path)) return;
    }
    std::vector<Node>& set = found.leading.emplace_back();
    for (std::uint32_t link = path.chosen; link != 0; link = links_[link].rest)
      set.push_back(links_[link].value);
    std::ranges::sort(set);
  }

  const DecisionDiagram& diagram_;
  std::span<const double> chances_;
  const CutSetLimits& limits_;
  SetFamilies families_;
  std::vector<Vertex> nested_families_;  ///< Of each variable that stands for a diagram.
  Vertex root_ = no_sets;
  std::vector<Outlook> outlooks_;  ///< Of each family.
  std::vector<Link> links_{1};
  std::priority_queue<Path> open_;
};

}  // namespace

CutSets minimal_cut_sets(const DecisionDiagram& diagram, std::span<const double> chances,
                         const CutSetLimits& limits) {
  try {
    return CutSetRanking(diagram, chances, limits).rank();
  } catch (const VertexTable::OutOfSteps&) {
    refuse_cut_sets();
  }
}

}  // namespace upsetmc::system
