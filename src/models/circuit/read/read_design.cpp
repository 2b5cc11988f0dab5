#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/formats/bench.hpp"
#include "models/circuit/read/formats/blif.hpp"
#include "models/circuit/read/formats/scanning.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

Draft parse_netlist(const study::TextFile& file, const Library* library) {
  Lines lines(file.text);
  const std::string_view first = lines.advance() ? lines.text() : "";
  const std::string path = ascii_lower(file.path);
  if (path.ends_with(".v") || path.ends_with(".sv") || first.starts_with("module ")) {
    throw InputError({file.name}, "Verilog is not read directly",
                     "convert it to BLIF with jobs/verilog-to-blif.sh");
  }
  const bool blif = first.starts_with('.') || path.ends_with(".blif");
  return blif ? parse_blif(file.text, file.name, library) : parse_bench(file.text, file.name);
}

double operands_of(const Formula& formula) {
  std::size_t operands = 1;
  for (const Formula::Term& term : formula.terms) operands += term.operands.size();
  return static_cast<double>(operands);
}

Design make_design(std::string key, const study::TextFile& file, const Library* library) {
  Design design{std::move(key), elaborate(parse_netlist(file, library)), library != nullptr};
  design.reference_area = library != nullptr ? library->largest_area : flip_flop_transistors;
  std::vector<double> operands;
  for (const CellType& type : design.netlist.types) {
    const bool rescaled = library != nullptr && !type.from_library;
    design.areas.push_back(type.area * (rescaled ? library->transistor_area : 1));
    operands.push_back(type.storage ? operands_of(type.storage->next) : 0);
    for (const Formula& output : type.outputs) operands.back() += operands_of(output);
  }
  for (const Cell& cell : design.netlist.cells) design.operands += operands[cell.type];
  return design;
}

/// Gathers what is observed, each net and flip-flop once.
class Observer {
 public:
  explicit Observer(const Netlist& netlist)
      : netlist_(netlist), nets_(netlist.names.size()), cells_(netlist.cells.size()) {}

  void add_outputs() {
    for (const Port& port : netlist_.outputs) nets_[netlist_.net_of[port.wire]] = true;
  }
  /// Besides the outputs. Only flip-flops are taken from `cells_`.
  void add_state() {
    add_outputs();
    cells_.assign(cells_.size(), true);
  }

  /// A flip-flop's net counts as the flip-flop, and as an output only by the output's own name.
  void add_matches(const study::Value& pattern) {
    const std::string text = pattern.text();
    const std::vector<bool> matching = matching_nets(netlist_, text);
    bool found = false;
    for (const Port& port : netlist_.outputs) {
      if (!matches(text, netlist_.names[port.wire])) continue;
      found = nets_[netlist_.net_of[port.wire]] = true;
    }
    for (std::size_t index = 0; index < netlist_.cells.size(); ++index) {
      const Cell& cell = netlist_.cells[index];
      if (!cell_matches(netlist_, cell, matching)) continue;
      found = true;
      if (netlist_.type_of(cell).storage) {
        cells_[index] = true;
        continue;
      }
      const bool by_instance = cell.instance != Cell::unnamed && matching[cell.instance];
      for (const Wire net : netlist_.outputs_of(cell)) {
        if (by_instance || matching[net]) nets_[net] = true;
      }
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

  Observation result(std::string key) const {
    Observation observation{std::move(key)};
    for (Wire net = 0; net < nets_.size(); ++net) {
      if (nets_[net]) observation.nets.push_back(net);
    }
    std::uint32_t flip_flop = 0;
    for (std::size_t index = 0; index < cells_.size(); ++index) {
      if (!netlist_.type_of(netlist_.cells[index]).storage) continue;
      if (cells_[index]) observation.flip_flops.push_back(flip_flop);
      ++flip_flop;
    }
    return observation;
  }

 private:
  const Netlist& netlist_;
  std::vector<bool> nets_;
  std::vector<bool> cells_;
};

}  // namespace

std::shared_ptr<const Design> read_design(model::Input& input, const study::Table& table) {
  const auto file = table.at("netlist", "\"design.blif\"").file();
  std::string key =
      fmt::format("circuit netlist {} {}", study::toml_string(file->name), file->digest);
  std::shared_ptr<const Library> library;
  if (const std::optional<study::Value> path = table.find("library")) {
    const auto text = path->file();
    library = input.cached<Library>("circuit library " + text->digest,
                                    [&] { return parse_liberty(text->text, text->name); });
    key += " " + text->digest;
  }
  auto design = input.cached<Design>(key, [&] { return make_design(key, *file, library.get()); });
  const std::vector<CellType>& types = design->netlist.types;
  const auto mapped = [](const CellType& type) { return type.from_library; };
  if (library && std::none_of(types.begin(), types.end(), mapped)) {
    input.warn({file->name},
               "no cell comes from circuit.library, which only scales the built-in areas");
  }
  return design;
}

std::shared_ptr<const Observation> read_observation(model::Input& input, const study::Table& table,
                                                    const Design& design) {
  const study::Value value = table.get("observe", "outputs");
  const bool state = value.is_word("state");
  const bool outputs = state || value.is_word("outputs");
  const std::string words = state ? "state" : "outputs";
  const std::string key = design.key + " observing " + (outputs ? words : patterns_key(value));
  return input.cached<Observation>(key, [&] {
    Observer observer(design.netlist);
    if (state) {
      observer.add_state();
    } else if (outputs) {
      observer.add_outputs();
    } else {
      for (const study::Value& pattern : value.list()) observer.add_matches(pattern);
    }
    Observation observation = observer.result(key);
    if (observation.nets.empty() && observation.flip_flops.empty()) {
      value.refuse("nothing is observed, so no slice could fail",
                   "declare outputs in the netlist, or observe \"state\" or some names");
    }
    return observation;
  });
}

}  // namespace upsetmc::circuit
