#include "models/circuit/read/dump_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <unordered_map>

#include "base/text.hpp"
#include "models/circuit/baseline.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_aliases = 8;
constexpr std::size_t most_tried_scopes = 8;

/// The outputs and then the registers, each by its own wire.
std::vector<Wire> wires_to_check(const Netlist& netlist) {
  std::vector<Wire> wires;
  std::vector<bool> is_output(netlist.names.size());
  for (const Port& port : netlist.outputs) is_output[wires.emplace_back(port.wire)] = true;
  for (const Cell& cell : netlist.cells) {
    if (netlist.type_of(cell).storage && !is_output[cell.own_wire]) wires.push_back(cell.own_wire);
  }
  return wires;
}

VcdRequest request_for(const Netlist& netlist, const DumpOptions& options,
                       const std::vector<Wire>& checked) {
  VcdRequest request{.first_inner_check = netlist.outputs.size(), .scope = options.scope};
  if (options.checked) request.ranges = netlist.port_ranges;
  // A dump may lack the pins of a macro, and hold the nets on them.
  std::unordered_map<Wire, std::size_t> macro_outputs;
  for (const Port& port : netlist.inputs) {
    if (port.of_macro) macro_outputs.emplace(netlist.net_of[port.wire], request.inputs.size());
    request.inputs.push_back({netlist.names[port.wire]});
  }
  for (Wire wire = 0; !macro_outputs.empty() && wire < netlist.names.size(); ++wire) {
    const auto input = macro_outputs.find(netlist.net_of[wire]);
    if (input == macro_outputs.end()) continue;
    VcdRequest::Aliases& names = request.inputs[input->second];
    if (names.size() < most_aliases) names.push_back(netlist.names[wire]);
  }
  for (const std::string& name : options.clocks) request.clocks.push_back({name});
  for (const Clock& clock : netlist.clocking.clocks) {
    if (options.clocks.empty()) request.clocks.push_back({clock.name});
  }
  if (request.clocks.empty()) request.clocks = {{"clk", "clock", "ck", "CLK", "CLOCK", "CK"}};
  for (const Wire wire : checked) request.checks.push_back(netlist.names[wire]);
  return request;
}

/// One way to read the dump, and how far it agreed.
struct Attempt {
  CheckedDump dump;
  std::size_t cycles_agreed = 0;

  bool agrees() const { return !dump.difference; }
};

class DumpChecker {
 public:
  DumpChecker(std::string_view text, const std::string& file, const Netlist& netlist,
              const DumpOptions& options)
      : words_(text, file),
        options_(options),
        checked_(options.checked ? wires_to_check(netlist) : std::vector<Wire>()),
        request_(request_for(netlist, options, checked_)),
        scopes_(find_vcd_scopes(words_, request_)),
        usual_{.timing = dump_timing(netlist),
               .falling_edge = netlist.clocking.falling_edge,
               .unknown_is_zero = options.unknown_is_zero,
               .most_cycles = options.most_cycles,
               .edge_from_unknown = options.checked} {
    if (scopes_[0].checks.empty()) return;
    for (Wire& wire : checked_) wire = netlist.net_of[wire];
    program_ = probing_program(netlist, checked_, usual_.timing);
  }

  CheckedDump read() const {
    std::vector<const VcdScopeMatch*> tried;
    std::optional<Attempt> best;
    const VcdScopeMatch* best_scope = nullptr;
    std::exception_ptr first_error;
    for (const VcdScopeMatch& scope : scopes_) {
      const auto same = [&](const VcdScopeMatch* other) {
        return other->inputs == scope.inputs && other->clocks == scope.clocks &&
               (other->checks == scope.checks || (best && best->agrees()));
      };
      if (std::any_of(tried.begin(), tried.end(), same)) continue;
      const bool decided = (best && best->agrees()) || (!tried.empty() && scope.checks.empty());
      if (tried.size() == most_tried_scopes || (decided && scope.level != tried.back()->level))
        break;
      if (decided && scope.checks.empty()) refuse_rivals(*tried.back(), scope);
      tried.push_back(&scope);
      std::optional<Attempt> attempt;
      try {
        attempt = best_reading(scope);
      } catch (const InputError&) {
        if (!first_error) first_error = std::current_exception();
      }
      if (!attempt) continue;
      if (decided && attempt->agrees()) refuse_rivals(*best_scope, scope);
      if (decided || (best && !is_better(*attempt, *best))) continue;
      best = std::move(attempt);
      best_scope = &scope;
    }
    if (!best) std::rethrow_exception(first_error);
    if (!best->agrees() && !options_.stops_at_difference) {
      VcdSampling sampling = usual_;
      sampling.inputs_first = best->dump.reading.inputs_first;
      best->dump.samples = sample_vcd(words_, *best_scope, request_, sampling);
    }
    return std::move(best->dump);
  }

 private:
  static bool is_better(const Attempt& one, const Attempt& other) {
    return !other.agrees() && (one.agrees() || one.cycles_agreed > other.cycles_agreed);
  }

  [[noreturn]] void refuse_rivals(const VcdScopeMatch& one, const VcdScopeMatch& other) const {
    words_.refuse(fmt::format("the scopes {} and {} both hold the inputs", in_quotes(one.path),
                              in_quotes(other.path)),
                  "choose one with circuit.vcd_scope");
  }

  /// The usual reading, unless it differs and another one agrees.
  Attempt best_reading(const VcdScopeMatch& scope) const {
    Attempt usual = compare(scope, usual_);
    const VcdSamples& seen = usual.dump.samples;
    for (const auto& [inputs_first, from_unknown] :
         {std::pair(true, true), std::pair(false, false), std::pair(true, false)}) {
      if (usual.agrees()) break;
      if (inputs_first && !seen.inputs_change_at_edges) continue;
      if (!from_unknown && !seen.starts_from_unknown) continue;
      VcdSampling sampling = usual_;
      sampling.inputs_first = inputs_first;
      sampling.edge_from_unknown = from_unknown;
      Attempt other = compare(scope, sampling);
      if (other.agrees() && other.dump.reading.checked_signals > 0) return other;
    }
    return usual;
  }

  /// The last row, with the inputs that the dump had before the instant of the edge.
  static kernels::circuit::BitMatrix as_recorded(const kernels::circuit::BitMatrix& rows,
                                                 std::string_view inputs) {
    kernels::circuit::BitMatrix row(rows.columns(), 1);
    for (std::size_t i = 0; i < rows.columns(); ++i) {
      row.put(0, i, i < inputs.size() ? inputs[i] == '1' : rows.get(rows.rows() - 1, i));
    }
    return row;
  }

  Attempt compare(const VcdScopeMatch& scope, const VcdSampling& sampling) const {
    Attempt attempt{{.reading = {scope.path, 0, sampling.inputs_first}}};
    if (!program_) {
      attempt.dump.samples = sample_vcd(words_, scope, request_, sampling);
      return attempt;
    }
    kernels::circuit::ScalarRun run(*program_);
    std::vector<bool> compared(scope.checks.size());
    const auto listener = [&](const kernels::circuit::BitMatrix& rows, const VcdCycle& cycle) {
      // Where the inputs change with the edge, the recorded outputs still follow the old ones.
      std::optional<kernels::circuit::ScalarRun> lagging;
      if (sampling.inputs_first) lagging.emplace(run).step(as_recorded(rows, cycle.inputs), 0);
      const std::size_t row = attempt.cycles_agreed = rows.rows() - 1;
      run.step(rows, row);
      for (std::size_t i = 0; row >= options_.warm_up && i < cycle.checks.size(); ++i) {
        if (cycle.checks[i] == 'x') continue;
        compared[i] = true;
        const std::size_t check = scope.check_indices[i];
        const bool value = (lagging ? *lagging : run).checked(check);
        if (value == (cycle.checks[i] == '1')) continue;
        attempt.dump.difference = fmt::format(
            "in cycle {}, just before time {}, {} is {} in scope {} of the dump but {:d} in the "
            "fault-free run",
            row, cycle.time, in_quotes(request_.checks[check]), cycle.checks[i],
            in_quotes(scope.path), value);
        return false;
      }
      return true;
    };
    attempt.dump.samples = sample_vcd(words_, scope, request_, sampling, listener);
    attempt.dump.reading.checked_signals =
        static_cast<std::uint64_t>(std::count(compared.begin(), compared.end(), true));
    return attempt;
  }

  VcdWords words_;
  const DumpOptions& options_;
  std::vector<Wire> checked_;
  VcdRequest request_;
  std::vector<VcdScopeMatch> scopes_;
  VcdSampling usual_;
  std::optional<kernels::circuit::Program> program_;  ///< If there is anything to compare.
};

}  // namespace

Timing dump_timing(const Netlist& netlist) {
  const bool in_steps = !netlist.clocking.plain;
  return {in_steps, in_steps, netlist.clocking.clocks.size() > 1};
}

CheckedDump read_checked_dump(std::string_view text, const std::string& file,
                              const Netlist& netlist, const DumpOptions& options) {
  return DumpChecker(text, file, netlist, options).read();
}

}  // namespace upsetmc::circuit
