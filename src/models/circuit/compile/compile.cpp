#include "models/circuit/compile/compile.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace upsetmc::circuit {
namespace {

using kernels::circuit::Opcode;
using kernels::circuit::Program;

/// Ops are sorted into runs within windows of this many. A wider window makes longer runs, and a
/// narrower one keeps more of the values in the first-level cache.
constexpr std::size_t window_ops = 512;

class Compiler {
 public:
  explicit Compiler(Logic logic) : logic_(std::move(logic)), nodes_(logic_.nodes) {
    program_.inputs = logic_.inputs;
    program_.states = static_cast<std::uint32_t>(logic_.initial_state.size());
    program_.initial_state = logic_.initial_state;
    sources_ = program_.inputs + program_.states;
    program_.checks =
        static_cast<std::uint32_t>(std::count_if(nodes_.begin(), nodes_.end(), is_check));
    first_check_ = static_cast<std::uint32_t>(nodes_.size()) - program_.states - program_.checks;
  }

  Program run() {
    plans_.resize(nodes_.size());
    merge_buffers_into_drivers();
    fold_buffers_into_readers();
    order_stores();
    choose_opcodes();
    assign_slots(schedule());
    place_faults();
    return std::move(program_);
  }

 private:
  using Node = Logic::Node;
  using Kind = Logic::Kind;
  enum class Fate : std::uint8_t { computed, merged, folded };

  struct NodePlan {
    Fate fate = Fate::computed;
    Opcode opcode = Opcode::zero;
    bool complement = false;    ///< What its slot holds.
    std::uint32_t reader = 0;   ///< Of a folded buffer.
    std::uint32_t readers = 0;  ///< How many operands name it.
    std::uint32_t run = 0;
    std::uint32_t ops_before_ready = 0;
    std::uint32_t slot = 0;
  };

  static bool is_check(const Node& node) {
    return node.kind == Kind::check || node.kind == Kind::check_alarm;
  }
  bool is_state(std::uint32_t node) const { return node >= program_.inputs && node < sources_; }
  /// The operand of a buffer, as seen through a literal of the buffer.
  Literal through(Literal buffer) const {
    return negated(nodes_[index_of(buffer)].reads[0], is_negated(buffer));
  }

  void count_readers() {
    for (NodePlan& plan : plans_) plan.readers = 0;
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      if (plans_[node].fate != Fate::computed) continue;
      for (const Literal operand : nodes_[node].operands()) ++plans_[index_of(operand)].readers;
    }
  }

  /// A buffer that is its driver's only reader carries the same errors, so the two share a slot.
  void merge_buffers_into_drivers() {
    count_readers();
    for (std::size_t index = 0; index < nodes_.size(); ++index) {
      Node& node = nodes_[index];
      if (node.kind == Kind::buffer && plans_[index_of(node.reads[0])].readers == 1) {
        plans_[index].fate = Fate::merged;
      }
      for (Literal& operand : node.operands()) {
        if (plans_[index_of(operand)].fate == Fate::merged) operand = through(operand);
      }
    }
  }

  /// A buffer with one reader gives way to its operand, which a hit then inverts for that one op.
  void fold_buffers_into_readers() {
    count_readers();
    for (std::uint32_t index = 0; index < nodes_.size(); ++index) {
      if (plans_[index].fate != Fate::computed || nodes_[index].kind == Kind::buffer) continue;
      const std::span<Literal> operands = nodes_[index].operands();
      for (Literal& operand : operands) {
        NodePlan& plan = plans_[index_of(operand)];
        if (nodes_[index_of(operand)].kind != Kind::buffer || plan.readers != 1) continue;
        const Literal source = through(operand);
        const auto shares_slot = [&](Literal other) { return index_of(other) == index_of(source); };
        if (std::any_of(operands.begin(), operands.end(), shares_slot)) continue;
        plan.fate = Fate::folded;
        plan.reader = index;
        operand = source;
      }
    }
  }

  /// Stores overwrite the flip-flops in place, so one that reads a flip-flop takes a copy first.
  void order_stores() {
    const auto end = static_cast<std::uint32_t>(nodes_.size());
    for (std::uint32_t index = end - program_.states; index < end; ++index) {
      stores_.push_back(index);
      if (!is_state(index_of(nodes_[index].reads[0]))) continue;
      nodes_[index].kind = Kind::buffer;
      stores_.back() = static_cast<std::uint32_t>(nodes_.size());
      nodes_.push_back({Kind::store, 1, {literal_of(index)}});
    }
    plans_.resize(nodes_.size());
  }

  /// Afterwards an operand's sign is relative to what its slot holds, and the negated come last.
  void choose_opcodes() {
    for (std::size_t index = sources_; index < nodes_.size(); ++index) {
      NodePlan& plan = plans_[index];
      if (plan.fate != Fate::computed) continue;
      const std::span<Literal> operands = nodes_[index].operands();
      for (Literal& operand : operands) {
        operand = negated(operand, plans_[index_of(operand)].complement);
      }
      const auto negations =
          static_cast<std::size_t>(std::count_if(operands.begin(), operands.end(), is_negated));
      const bool by_duality = nodes_[index].kind == Kind::majority && negations >= 2;
      std::array<Literal, 3> sorted{};
      std::size_t front = 0, back = operands.size();
      for (const Literal operand : operands) {
        sorted[is_negated(operand) == by_duality ? front++ : --back] = operand;
      }
      nodes_[index].reads = sorted;
      std::tie(plan.opcode, plan.complement) = opcode_for(nodes_[index], negations);
      if (is_check(nodes_[index])) program_.inverted_checks.push_back(negations == 1);
    }
  }

  /// And whether it gives the node's complement.
  static std::pair<Opcode, bool> opcode_for(const Node& node, std::size_t negations) {
    static constexpr std::array of_two = {Opcode::a_and_b, Opcode::a_and_not_b, Opcode::a_or_b};
    static constexpr std::array of_three = {Opcode::a_and_b_and_c, Opcode::a_and_b_and_not_c,
                                            Opcode::a_and_not_b_and_not_c, Opcode::a_or_b_or_c};
    switch (node.kind) {
      case Kind::buffer:
        return {Opcode::copy, negations == 1};
      case Kind::all:
        return {node.arity == 2 ? of_two[negations] : of_three[negations], negations == node.arity};
      case Kind::parity:
        return {Opcode::a_xor_b, negations == 1};
      case Kind::majority:
        return {negations % 3 == 0 ? Opcode::majority : Opcode::majority_with_not_c,
                negations >= 2};
      case Kind::check:
        return {Opcode::check, false};
      case Kind::check_alarm:
        return {Opcode::check_alarm, false};
      case Kind::store:
        return {negations == 1 ? Opcode::invert : Opcode::copy, false};
      default:
        return {Opcode::zero, false};
    }
  }

  /// Puts each node of a window into the first run of its opcode that comes after its operands.
  void schedule_window(std::span<const std::uint32_t> window, std::vector<std::uint32_t>& order) {
    std::array<std::vector<std::uint32_t>, kernels::circuit::opcode_count> runs_by_opcode;
    const std::size_t first_run = program_.runs.size();
    std::vector<std::vector<std::uint32_t>> members;
    for (const std::uint32_t node : window) {
      NodePlan& plan = plans_[node];
      std::uint32_t earliest = 0;
      for (const Literal operand : nodes_[node].operands()) {
        earliest = std::max(earliest, plans_[index_of(operand)].run);
      }
      std::vector<std::uint32_t>& runs = runs_by_opcode[static_cast<std::size_t>(plan.opcode)];
      if (runs.empty() || runs.back() < earliest) {
        runs.push_back(static_cast<std::uint32_t>(program_.runs.size()));
        program_.runs.push_back({plan.opcode});
        members.emplace_back();
      }
      plan.run = *std::lower_bound(runs.begin(), runs.end(), earliest);
      members[plan.run - first_run].push_back(node);
    }
    for (std::size_t run = 0; run < members.size(); ++run) {
      order.insert(order.end(), members[run].begin(), members[run].end());
      program_.runs[first_run + run].end = static_cast<std::uint32_t>(order.size());
    }
  }

  std::vector<std::uint32_t> schedule() {
    std::vector<std::uint32_t> order;
    std::vector<std::uint32_t> window;
    for (std::uint32_t node = sources_; node < nodes_.size(); ++node) {
      if (plans_[node].fate != Fate::computed || nodes_[node].kind == Kind::store) continue;
      window.push_back(node);
      if (window.size() < window_ops) continue;
      schedule_window(window, order);
      window.clear();
    }
    schedule_window(window, order);
    schedule_window(stores_, order);
    return order;
  }

  /// Reuses the slot that was freed last, which is the likeliest to be in the cache. A result never
  /// takes the slot of its own operand, which may have to be restored after the op.
  void assign_slots(const std::vector<std::uint32_t>& order) {
    count_readers();
    for (std::uint32_t i = 0; i < program_.inputs; ++i) plans_[i].slot = Program::first_input + i;
    for (std::uint32_t i = 0; i < program_.states; ++i) {
      plans_[program_.inputs + i].slot = plans_[stores_[i]].slot = program_.first_state() + i;
    }
    program_.slots = program_.first_state() + program_.states;
    std::vector<std::uint32_t> free_slots;
    program_.ops.reserve(order.size());
    for (const std::uint32_t index : order) {
      const Node& node = nodes_[index];
      NodePlan& plan = plans_[index];
      if (!is_check(node) && node.kind != Kind::store) {
        if (free_slots.empty()) free_slots.push_back(program_.slots++);
        plan.slot = free_slots.back();
        if (plan.readers > 0) free_slots.pop_back();
      }
      std::array<std::uint32_t, 3> read{};
      for (std::size_t i = 0; i < node.arity; ++i) {
        const std::uint32_t operand = index_of(node.reads[i]);
        read[i] = plans_[operand].slot;
        if (--plans_[operand].readers == 0 && operand >= sources_) free_slots.push_back(read[i]);
      }
      if (is_check(node)) read[1] = program_.first_check() + (index - first_check_);
      program_.ops.push_back({plan.slot, read[0], read[1], read[2]});
      plan.ops_before_ready = static_cast<std::uint32_t>(program_.ops.size());
    }
  }

  kernels::circuit::Place place_of(const Logic::Place& place) const {
    Literal value = place.value;
    if (plans_[index_of(value)].fate == Fate::merged) value = through(value);
    const NodePlan& own = plans_[index_of(value)];
    const bool folded = own.fate == Fate::folded;
    if (folded) value = through(value);
    const NodePlan& holder = plans_[index_of(value)];
    const std::uint32_t before_op =
        folded ? plans_[own.reader].ops_before_ready - 1 : own.ops_before_ready;
    return {{before_op, holder.slot, folded},
            index_of(place.value),
            place.output,
            place.outputs,
            is_negated(value) != holder.complement};
  }

  void place_faults() {
    if (logic_.one_place_each) {
      program_.sites.resize(logic_.sites);
      for (const Logic::Place& place : logic_.places) {
        program_.sites[place.site] = place_of(place).site;
      }
      return;
    }
    std::vector<std::uint32_t>& first = program_.first_place;
    first.resize(logic_.sites + 1);
    for (const Logic::Place& place : logic_.places) ++first[place.site];
    std::partial_sum(first.begin(), first.end(), first.begin());
    program_.places.resize(logic_.places.size());
    for (const Logic::Place& place : logic_.places) {
      program_.places[--first[place.site]] = place_of(place);
    }
  }

  Logic logic_;
  std::vector<Node>& nodes_;
  std::vector<NodePlan> plans_;
  std::vector<std::uint32_t> stores_;  ///< By flip-flop.
  std::uint32_t sources_ = 0;
  std::uint32_t first_check_ = 0;
  Program program_;
};

}  // namespace

kernels::circuit::Program compile(Logic logic) { return Compiler(std::move(logic)).run(); }

}  // namespace upsetmc::circuit
