#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

/// Gathers what is observed, each net and flip-flop once.
class Observer {
 public:
  explicit Observer(const Netlist& netlist)
      : netlist_(netlist),
        nets_(netlist.names.size()),
        cells_(netlist.cells.size()),
        alarms_(netlist.names.size()) {}

  void add_outputs() {
    for (const Wire net : netlist_.nets_of(netlist_.outputs)) nets_[net] = true;
  }
  /// Besides the outputs. Only flip-flops are taken from `cells_`.
  void add_state() {
    add_outputs();
    cells_.assign(cells_.size(), true);
  }

  /// A flip-flop's net counts as the flip-flop, and as an output only by the output's own name.
  void add_matches(const study::Value& pattern) {
    const std::string text = pattern.text();
    const Selection selection = select(netlist_, text);
    bool found = mark_outputs(text, nets_);
    for (std::size_t index = 0; index < netlist_.cells.size(); ++index) {
      if (!selection.cells[index]) continue;
      found = true;
      const Cell& cell = netlist_.cells[index];
      if (netlist_.type_of(cell).storage) {
        cells_[index] = true;
        continue;
      }
      for (const Wire net : netlist_.outputs_of(cell))
        nets_[net] = nets_[net] || selection.nets[net];
    }
    if (found) return;
    // In a list the two words yield to a net of that name, as "state" often is one.
    const std::string word = ascii_lower(text);
    if (word == "outputs") {
      add_outputs();
    } else if (word == "state") {
      add_state();
    } else {
      refuse_unmatched(pattern, netlist_, "output or cell", R"("outputs", "state")");
    }
  }

  /// The outputs that match or, failing those, the nets inside.
  void add_alarms(const study::Value& pattern) {
    bool found = mark_outputs(pattern.text(), alarms_);
    if (found) return;
    const std::vector<bool> nets = select(netlist_, pattern.text()).nets;
    for (Wire net = 0; net < nets.size(); ++net) {
      if (nets[net]) found = alarms_[net] = true;
    }
    if (!found) refuse_unmatched(pattern, netlist_, "output or cell", "");
  }

  /// An alarm that goes off is no failure.
  Observation result(std::string key) const {
    Observation observation{std::move(key)};
    for (Wire net = 0; net < nets_.size(); ++net) {
      if (alarms_[net] || nets_[net])
        (alarms_[net] ? observation.alarms : observation.nets).push_back(net);
    }
    std::uint32_t flip_flop = 0;
    for (std::size_t index = 0; index < cells_.size(); ++index) {
      const Cell& cell = netlist_.cells[index];
      if (!netlist_.type_of(cell).storage) continue;
      const std::span<const Wire> outputs = netlist_.outputs_of(cell);
      if (cells_[index] &&
          std::none_of(outputs.begin(), outputs.end(), [&](Wire net) { return alarms_[net]; })) {
        observation.flip_flops.push_back(flip_flop);
      }
      ++flip_flop;
    }
    return observation;
  }

 private:
  bool mark_outputs(const std::string& pattern, std::vector<bool>& nets) const {
    bool found = false;
    for (const Port& port : netlist_.outputs) {
      if (matches(pattern, netlist_.names[port.wire]))
        found = nets[netlist_.net_of[port.wire]] = true;
    }
    return found;
  }

  const Netlist& netlist_;
  std::vector<bool> nets_;
  std::vector<bool> cells_;
  std::vector<bool> alarms_;
};

}  // namespace

std::shared_ptr<const Observation> read_observation(model::Input& input, const study::Table& table,
                                                    const Design& design) {
  const study::Value value = table.get("observe", "outputs");
  const std::optional<study::Value> alarms = table.find("alarms");
  const bool state = value.is_word("state");
  const bool outputs = state || value.is_word("outputs");
  const std::string words = state ? "state" : "outputs";
  const std::string key = design.key + " observing " + (outputs ? words : patterns_key(value)) +
                          (alarms ? " alarms " + patterns_key(*alarms) : "");
  return input.cached<Observation>(key, [&] {
    Observer observer(design.netlist);
    if (state) {
      observer.add_state();
    } else if (outputs) {
      observer.add_outputs();
    } else {
      for (const study::Value& pattern : value.list()) observer.add_matches(pattern);
    }
    if (alarms) {
      for (const study::Value& pattern : alarms->list()) observer.add_alarms(pattern);
    }
    Observation observation = observer.result(key);
    if (observation.nets.empty() && observation.flip_flops.empty()) {
      value.refuse(alarms ? "nothing but alarms is observed, so no slice could fail"
                          : "nothing is observed, so no slice could fail",
                   "declare outputs in the netlist, or observe \"state\" or some names");
    }
    return observation;
  });
}

}  // namespace upsetmc::circuit
