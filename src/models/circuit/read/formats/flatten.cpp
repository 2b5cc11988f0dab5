#include "models/circuit/read/formats/flatten.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "base/text.hpp"
#include "models/circuit/read/formats/cell_binder.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

/// Binds the instances to modules and library cells, and then copies the modules into one.
class Flattener {
 public:
  Flattener(Hierarchy hierarchy, const Binding& binding)
      : modules_(std::move(hierarchy.modules)),
        verilog_(hierarchy.verilog),
        word_(verilog_ ? "module" : "model"),
        binding_(binding),
        bound_(modules_.size()),
        binder_(binding, verilog_, flat_) {
    flat_.source = std::move(hierarchy.source);
    flat_.types = std::move(hierarchy.types);
    for (std::size_t index = 0; index < modules_.size(); ++index) {
      const Module& module = modules_[index];
      const auto [known, added] = by_name_.emplace(module.name, index);
      if (added || module.black_box) continue;
      if (!modules_[known->second].black_box) {
        refuse(module.line, fmt::format("{} {} is defined twice", word_, in_quotes(module.name)),
               "remove or rename one");
      }
      known->second = index;
    }
  }

  Draft flatten() {
    const std::size_t index = find_top();
    bind(index, 1);
    binder_.refuse_unused_macros();
    expand(index, "");
    Draft& top = modules_[index].body;
    flat_.top = modules_[index].name;
    flat_.inputs = std::move(top.inputs);
    flat_.outputs = std::move(top.outputs);
    flat_.clocks = std::move(top.clocks);
    flat_.port_ranges = std::move(top.port_ranges);
    flat_.implicit_ports = !verilog_ && modules_[index].ports.empty();
    const auto mapped = [](const CellType& type) { return type.from_library; };
    if (!verilog_ && std::any_of(flat_.types.begin(), flat_.types.end(), mapped)) {
      turn_buffers_into_wires();
    }
    return std::move(flat_);
  }

 private:
  struct Child {
    std::size_t module;
    std::string name;
    std::vector<std::pair<Wire, Wire>> joins;  ///< The parent's wire and the child's.
  };

  /// A module with the size that it flattens to, in doubles, which cannot overflow.
  struct Bound {
    enum class State { unseen, open, done } state = State::unseen;
    std::vector<Child> children;
    std::unordered_map<std::string_view, const ModulePort*> ports;
    std::size_t levels = 1;
    double cells = 0;
    double wires = 0;
    double bytes = 0;
  };

  [[noreturn]] void refuse(std::uint32_t line, const std::string& cause,
                           const std::string& fix) const {
    throw InputError(flat_.source.origin(line), cause, fix);
  }

  std::size_t find_top() const {
    if (const auto named = by_name_.find(binding_.top);
        !binding_.top.empty() && named != by_name_.end()) {
      return named->second;
    }
    if (binding_.top.empty() && (!verilog_ || modules_.size() == 1)) return 0;
    std::set<std::string_view> held;
    for (const Module& module : modules_) {
      for (const Instance& instance : module.instances) held.insert(instance.type);
    }
    std::vector<std::string> roots;
    for (const Module& module : modules_) {
      if (!module.black_box && !held.contains(module.name)) roots.emplace_back(module.name);
    }
    if (binding_.top.empty() && roots.size() == 1) return by_name_.find(roots[0])->second;
    refuse(0,
           binding_.top.empty() ? "it is not evident which module is the top"
                                : fmt::format("there is no {} {}", word_, in_quotes(binding_.top)),
           "set circuit.top" + (roots.empty() ? "" : " to " + printable(listed(roots, "or", 10))));
  }

  void bind(std::size_t index, std::size_t level) {
    Module& module = modules_[index];
    Bound& bound = bound_[index];
    bound.state = Bound::State::open;
    for (const Instance& instance : module.instances) {
      refuse_repeated_pins(instance);
      const auto known = by_name_.find(instance.type);
      const Module* outline = known == by_name_.end() ? nullptr : &modules_[known->second];
      if (binder_.is_macro(instance.type)) {
        binder_.cut_out(instance, outline, module);
      } else if (outline == nullptr || outline->black_box) {
        binder_.add_cell(instance, outline, module);
      } else {
        add_child(instance, index, known->second, level);
      }
    }
    module.instances = {};
    module.connected = {};
    for (const ModulePort& port : module.ports) bound.ports.emplace(port.name, &port);
    const Draft& body = module.body;
    bound.cells += static_cast<double>(body.cells.size());
    bound.wires += static_cast<double>(body.names.size());
    bound.bytes += 12 * static_cast<double>(body.joins.size() + body.constants.size() +
                                            body.supplies.size() + body.undirected.size()) +
                   4 * static_cast<double>(body.pins.size());
    for (const std::string& name : body.names) bound.bytes += 40 + static_cast<double>(name.size());
    const auto limit = static_cast<double>(binding_.cell_limit);
    if (bound.cells > limit || bound.bytes > 200 * limit) {
      refuse(
          module.line,
          fmt::format("{} {} flattens to {} cells and {} wires, which is too large", word_,
                      in_quotes(module.name), readable_number(bound.cells),
                      readable_number(bound.wires)),
          fmt::format("study a part with at most {} cells", readable_count(binding_.cell_limit)));
    }
    bound.state = Bound::State::done;
  }

  void refuse_repeated_pins(const Instance& instance) {
    pin_names_.clear();
    for (const Connection& connection : instance.connections) {
      if (!connection.pin.empty()) pin_names_.push_back(connection.pin);
    }
    std::sort(pin_names_.begin(), pin_names_.end());
    const auto repeated = std::adjacent_find(pin_names_.begin(), pin_names_.end());
    if (repeated == pin_names_.end()) return;
    refuse(instance.line,
           fmt::format("pin {} of {} is connected twice", in_quotes(*repeated),
                       in_quotes(instance.type)),
           "connect it once");
  }

  void connect(const Instance& instance, std::size_t place, Module& parent, Child& child) {
    const Connection& connection = instance.connections[place];
    const Module& inner = modules_[child.module];
    const ModulePort* port = place < inner.ports.size() ? &inner.ports[place] : nullptr;
    if (!connection.pin.empty()) {
      const auto& ports = bound_[child.module].ports;
      const auto named = ports.find(connection.pin);
      port = named == ports.end() ? nullptr : named->second;
    }
    if (port == nullptr) {
      binder_.refuse_pin(instance, connection.pin.empty() ? fmt::format("number {}", place + 1)
                                                          : std::string(connection.pin));
    }
    const std::span<const Wire> outer = parent.wires_of(connection);
    const std::size_t width = port->bits.size();
    if (outer.empty()) return;
    if (outer.size() != width && !connection.literal) {
      refuse(instance.line,
             fmt::format("port {} of {} has the width {}, and is given {}", in_quotes(port->name),
                         in_quotes(instance.type), width, outer.size()),
             "make the two equally wide");
    }
    Wire padding = 0;
    if (outer.size() < width) {
      padding = add_wire("$0", parent.body);
      parent.body.constants.push_back({padding, instance.line, false});
    }
    for (std::size_t i = 1; i <= width; ++i) {
      child.joins.emplace_back(i <= outer.size() ? outer[outer.size() - i] : padding,
                               port->bits[width - i]);
    }
  }

  void add_child(const Instance& instance, std::size_t parent, std::size_t index,
                 std::size_t level) {
    const Bound& inner = bound_[index];
    if (inner.state == Bound::State::open) {
      refuse(instance.line, fmt::format("{} {} contains itself", word_, in_quotes(instance.type)),
             "remove the recursion");
    }
    if (level + inner.levels > most_model_levels) {
      refuse(instance.line, fmt::format("{}s nest more than {} deep", word_, most_model_levels),
             "flatten the netlist");
    }
    if (inner.state == Bound::State::unseen) bind(index, level + 1);

    Bound& outer = bound_[parent];
    Child child{index, instance.name != Cell::unnamed
                           ? modules_[parent].body.names[instance.name]
                           : fmt::format("{}_{}", instance.type, outer.children.size())};
    outer.levels = std::max(outer.levels, inner.levels + 1);
    outer.cells += inner.cells;
    outer.wires += inner.wires;
    outer.bytes += inner.bytes + (inner.wires + 1) * static_cast<double>(child.name.size() + 9);
    // The parent is about to be refused, so its joins need not fill the memory first.
    if (outer.bytes > 200 * static_cast<double>(binding_.cell_limit)) return;
    for (std::size_t place = 0; place < instance.connections.size(); ++place) {
      connect(instance, place, modules_[parent], child);
    }
    outer.children.push_back(std::move(child));
  }

  /// Returns where the module's wires start.
  Wire expand(std::size_t index, const std::string& prefix) {
    const Draft& body = modules_[index].body;
    const auto base = static_cast<Wire>(flat_.names.size());
    const auto first_pin = static_cast<std::uint32_t>(flat_.pins.size());
    for (const std::string& name : body.names) flat_.names.push_back(prefix + name);
    for (const Wire pin : body.pins) flat_.pins.push_back(base + pin);
    for (const auto& [from, to] : body.joins) flat_.joins.emplace_back(base + from, base + to);
    for (const auto list : {&Draft::constants, &Draft::supplies}) {
      for (const Constant& one : body.*list) {
        (flat_.*list).push_back({base + one.wire, one.line, one.value});
      }
    }
    for (const Port& port : body.undirected) {
      if (!port.of_macro && !prefix.empty()) continue;
      flat_.undirected.push_back({base + port.wire, port.line, port.of_macro});
    }
    for (Cell cell : body.cells) {
      cell.first_pin += first_pin;
      if (cell.instance != Cell::unnamed) cell.instance += base;
      flat_.cells.push_back(cell);
    }
    flat_.passed_over_cells += body.passed_over_cells;
    flat_.supply_pins += body.supply_pins;
    for (const Child& child : bound_[index].children) {
      const std::size_t scope = flat_.scopes.size();
      flat_.scopes.push_back({prefix + child.name, static_cast<Wire>(flat_.names.size())});
      const Wire child_base = expand(child.module, prefix + child.name + ".");
      flat_.scopes[scope].end_wire = static_cast<Wire>(flat_.names.size());
      for (const auto& [outer, inner] : child.joins) {
        flat_.joins.emplace_back(base + outer, child_base + inner);
      }
    }
    return base;
  }

  /// In a mapped netlist a real buffer is a library cell, and `.names` only gives a second name.
  void turn_buffers_into_wires() {
    std::erase_if(flat_.cells, [&](const Cell& cell) {
      const CellType& type = flat_.type_of(cell);
      if (type.from_library || type.name != "BUF") return false;
      flat_.joins.emplace_back(flat_.inputs_of(cell)[0], flat_.outputs_of(cell)[0]);
      return true;
    });
  }

  std::vector<Module> modules_;
  bool verilog_;
  std::string_view word_;
  const Binding& binding_;
  std::vector<Bound> bound_;
  std::map<std::string_view, std::size_t, std::less<>> by_name_;
  std::vector<std::string_view> pin_names_;
  Draft flat_;
  CellBinder binder_;
};

}  // namespace

Draft flatten(Hierarchy hierarchy, const Binding& binding) {
  return Flattener(std::move(hierarchy), binding).flatten();
}

}  // namespace upsetmc::circuit
