#include "models/circuit/read/formats/blif.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/blif_models.hpp"
#include "models/circuit/read/formats/yosys_cells.hpp"

namespace upsetmc::circuit {
namespace {

/// Binds the instances to models and library cells, and then copies the models into one.
class Flattener {
 public:
  Flattener(BlifFile blif, const std::string& file, const Library* library, std::size_t cell_limit)
      : blif_(std::move(blif)),
        library_(library),
        cell_limit_(cell_limit),
        bound_(blif_.models.size()) {
    flat_.file = file;
    flat_.types = std::move(blif_.types);
    for (std::size_t index = 0; index < blif_.models.size(); ++index) {
      const BlifModel& model = blif_.models[index];
      if (model.black_box || model_index_.emplace(model.name, index).second) continue;
      refuse(model.line, fmt::format("model {} is defined twice", in_quotes(model.name)),
             "remove or rename one");
    }
  }

  Draft flatten() {
    bind(0, 1);
    expand(0, "");
    Draft& top = blif_.models[0].body;
    flat_.inputs = std::move(top.inputs);
    flat_.outputs = std::move(top.outputs);
    flat_.clocks = std::move(top.clocks);
    const auto mapped = [](const CellType& type) { return type.from_library; };
    if (std::any_of(flat_.types.begin(), flat_.types.end(), mapped)) turn_buffers_into_wires();
    return std::move(flat_);
  }

 private:
  struct Child {
    std::size_t model;
    std::string prefix;
    std::vector<std::pair<Wire, Wire>> joins;  ///< The parent's wire and the child's.
  };

  /// A model with the size that it flattens to, in doubles, which cannot overflow.
  struct Bound {
    enum class State { unseen, open, done } state = State::unseen;
    std::vector<Child> children;
    std::vector<bool> is_port;
    std::size_t levels = 1;
    double cells = 0;
    double wires = 0;
    double bytes = 0;
  };

  [[noreturn]] void refuse(std::uint32_t line, const std::string& cause,
                           const std::string& fix) const {
    throw InputError({flat_.file, line}, cause, fix);
  }

  void bind(std::size_t index, std::size_t level) {
    BlifModel& model = blif_.models[index];
    Bound& bound = bound_[index];
    bound.state = Bound::State::open;
    for (const BlifInstance& instance : model.instances) {
      refuse_repeated_pins(instance);
      const auto child = model_index_.find(instance.type);
      if (child == model_index_.end()) {
        add_library_cell(instance, model.body);
      } else {
        add_child(instance, index, child->second, level);
      }
    }
    model.instances = {};
    const Draft& body = model.body;
    bound.is_port.resize(body.names.size());
    for (const auto* ports : {&body.inputs, &body.outputs, &body.clocks}) {
      for (const Port& port : *ports) bound.is_port[port.wire] = true;
    }
    bound.cells += static_cast<double>(body.cells.size());
    bound.wires += static_cast<double>(body.names.size());
    bound.bytes += 12 * static_cast<double>(body.joins.size() + body.constants.size()) +
                   4 * static_cast<double>(body.pins.size());
    for (const std::string& name : body.names) bound.bytes += 40 + static_cast<double>(name.size());
    const auto limit = static_cast<double>(cell_limit_);
    if (bound.cells > limit || bound.bytes > 200 * limit) {
      refuse(model.line,
             fmt::format("model {} flattens to {} cells and {} wires, which is too large",
                         in_quotes(model.name), readable_number(bound.cells),
                         readable_number(bound.wires)),
             fmt::format("study a part with at most {} cells", readable_count(cell_limit_)));
    }
    bound.state = Bound::State::done;
  }

  void refuse_repeated_pins(const BlifInstance& instance) {
    pin_names_.clear();
    for (const auto& [pin, wire] : instance.connections) pin_names_.push_back(pin);
    std::sort(pin_names_.begin(), pin_names_.end());
    const auto repeated = std::adjacent_find(pin_names_.begin(), pin_names_.end());
    if (repeated == pin_names_.end()) return;
    refuse(instance.line,
           fmt::format("pin {} of {} is connected twice", in_quotes(*repeated),
                       in_quotes(instance.type)),
           "connect it once");
  }

  [[noreturn]] void refuse_pin(const BlifInstance& instance, std::string_view pin) const {
    refuse(instance.line, fmt::format("{} has no pin {}", in_quotes(instance.type), in_quotes(pin)),
           "connect only the inputs and outputs that it declares");
  }

  void add_child(const BlifInstance& instance, std::size_t parent, std::size_t index,
                 std::size_t level) {
    const Bound& inner = bound_[index];
    if (inner.state == Bound::State::open) {
      refuse(instance.line, fmt::format("model {} contains itself", in_quotes(instance.type)),
             "remove the recursion");
    }
    if (level + inner.levels > most_model_levels) {
      refuse(instance.line, fmt::format("models nest more than {} deep", most_model_levels),
             "flatten the netlist");
    }
    if (inner.state == Bound::State::unseen) bind(index, level + 1);

    Bound& outer = bound_[parent];
    Child child{index, instance.name != Cell::unnamed
                           ? blif_.models[parent].body.names[instance.name] + "."
                           : fmt::format("{}_{}.", instance.type, outer.children.size())};
    for (const auto& [pin, wire] : instance.connections) {
      const std::optional<Wire> port = blif_.models[index].wires.find(pin);
      if (!port || !inner.is_port[*port]) refuse_pin(instance, pin);
      child.joins.emplace_back(wire, *port);
    }
    outer.levels = std::max(outer.levels, inner.levels + 1);
    outer.cells += inner.cells;
    outer.wires += inner.wires;
    outer.bytes += inner.bytes + (inner.wires + 1) * static_cast<double>(child.prefix.size() + 8);
    outer.children.push_back(std::move(child));
  }

  const LibraryCell& find_cell(const BlifInstance& instance) {
    const auto unknown = [&] { return "unknown cell " + in_quotes(instance.type); };
    if (instance.type.starts_with('$')) {
      const auto [known, added] = yosys_cells_.try_emplace(instance.type);
      std::optional<LibraryCell>& cell = known->second;
      if (added) cell = yosys_flip_flop(instance.type);
      if (cell) return *cell;
      refuse(instance.line, unknown(),
             "use no latches, and let jobs/verilog-to-blif.sh map the design to gates");
    }
    if (library_ == nullptr) {
      refuse(instance.line, unknown(),
             "define it as a .model, or name its Liberty file in circuit.library");
    }
    const auto found = library_->cells.find(instance.type);
    if (found == library_->cells.end()) {
      std::vector<std::string> names;
      for (const auto& [name, cell] : library_->cells) names.push_back(name);
      refuse(instance.line, unknown(),
             fmt::format("the nearest in {} is {}", printable(library_->file),
                         in_quotes(nearest(instance.type, names).value_or(""))));
    }
    const LibraryCell& cell = found->second;
    if (!cell.unsupported.empty()) {
      refuse(instance.line,
             fmt::format("cell {} ({}:{}) {}", in_quotes(instance.type), printable(library_->file),
                         cell.line, cell.unsupported),
             "map the design to gates and edge-triggered flip-flops");
    }
    return cell;
  }

  void add_library_cell(const BlifInstance& instance, Draft& body) {
    // ABC writes constants as gates that no library holds.
    if ((instance.type == "_const0_" || instance.type == "_const1_") &&
        instance.connections.size() == 1) {
      body.constants.push_back(
          {instance.connections[0].second, instance.line, instance.type == "_const1_"});
      return;
    }
    const LibraryCell& cell = find_cell(instance);
    if (cell.type.outputs.empty()) return;  // A filler, tap or diode.
    std::vector<Wire> wires(cell.pins.size(), Cell::unnamed);
    for (const auto& [pin, wire] : instance.connections) {
      const auto place = std::find(cell.pins.begin(), cell.pins.end(), pin);
      if (place != cell.pins.end()) {
        wires[static_cast<std::size_t>(place - cell.pins.begin())] = wire;
      } else if (std::count(cell.supply_pins.begin(), cell.supply_pins.end(), pin) == 0) {
        refuse_pin(instance, pin);
      }
    }
    for (std::size_t pin = 0; pin < wires.size(); ++pin) {
      if (wires[pin] != Cell::unnamed) continue;
      if (pin < cell.type.inputs) {
        refuse(instance.line,
               fmt::format("input {} of {} is undriven", in_quotes(cell.pins[pin]),
                           in_quotes(instance.type)),
               "connect it to a net");
      }
      wires[pin] = add_wire(fmt::format("$line{}.{}", instance.line, cell.pins[pin]), body);
    }
    const auto [known, added] = library_types_.try_emplace(&cell, flat_.types.size());
    if (added) flat_.types.push_back(cell.type);
    body.cells.push_back({known->second, static_cast<std::uint32_t>(body.pins.size()),
                          instance.line, instance.name, instance.starts_high});
    body.pins.insert(body.pins.end(), wires.begin(), wires.end());
  }

  /// Returns where the model's wires start.
  Wire expand(std::size_t index, const std::string& prefix) {
    const Draft& body = blif_.models[index].body;
    const auto base = static_cast<Wire>(flat_.names.size());
    const auto first_pin = static_cast<std::uint32_t>(flat_.pins.size());
    for (const std::string& name : body.names) flat_.names.push_back(prefix + name);
    for (const Wire pin : body.pins) flat_.pins.push_back(base + pin);
    for (const auto& [from, to] : body.joins) flat_.joins.emplace_back(base + from, base + to);
    for (Constant constant : body.constants) {
      constant.wire += base;
      flat_.constants.push_back(constant);
    }
    for (Cell cell : body.cells) {
      cell.first_pin += first_pin;
      if (cell.instance != Cell::unnamed) cell.instance += base;
      flat_.cells.push_back(cell);
    }
    for (const Child& child : bound_[index].children) {
      const Wire child_base = expand(child.model, prefix + child.prefix);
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

  BlifFile blif_;
  const Library* library_;
  std::size_t cell_limit_;
  std::vector<Bound> bound_;
  std::map<std::string_view, std::size_t> model_index_;
  std::map<const LibraryCell*, std::uint32_t> library_types_;
  std::map<std::string_view, std::optional<LibraryCell>> yosys_cells_;
  std::vector<std::string_view> pin_names_;
  Draft flat_;
};

}  // namespace

Draft parse_blif(std::string_view text, const std::string& file, const Library* library,
                 std::size_t cell_limit) {
  return Flattener(parse_blif_models(text, file), file, library, cell_limit).flatten();
}

}  // namespace upsetmc::circuit
