#include "models/circuit/read/verilog/verilog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <unordered_set>

#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"
#include "models/circuit/read/verilog/nets.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::array<std::string_view, 14> three_state_primitives = {
    "bufif0", "bufif1",  "notif0",  "notif1", "nmos",     "pmos", "cmos",
    "tran",   "tranif0", "tranif1", "pullup", "pulldown", "tri0", "tri1"};

/// What the modules of all files share.
struct VerilogDesign {
  Hierarchy hierarchy{.verilog = true};
  std::map<std::pair<std::string_view, std::size_t>, std::uint32_t> primitive_types;
  std::size_t bits_left = 0;
};

class ModuleReader {
 public:
  ModuleReader(VerilogTokens& tokens, VerilogDesign& design)
      : tokens_(tokens),
        design_(design),
        module_(design.hierarchy.modules.emplace_back()),
        body_(module_.body),
        nets_(body_, design.hierarchy.source.files.back().lines_before, design.bits_left) {}

  /// From after the word "module".
  void read() {
    module_.line = nets_.line(tokens_);
    module_.name = tokens_.take_name("the module's name");
    std::optional<VerilogTokens> port_list;
    if (tokens_.take("(") && !tokens_.take(")")) {
      if (direction_of(tokens_.peek())) {
        read_declared_ports();
      } else {
        // Its names mean nothing until the body has declared them.
        port_list = tokens_;
        skip_to_closing();
      }
    }
    tokens_.expect(";");
    while (!tokens_.peek().is("endmodule")) read_item();
    if (port_list) read_port_list(*port_list);
    tokens_.take();
    if (tokens_.take(":")) tokens_.take_name("the module's name");
    list_ports();
    module_.black_box = body_.cells.empty() && body_.joins.empty() && module_.instances.empty();
  }

 private:
  using Direction = std::vector<Port> Draft::*;

  static Direction direction_of(const VerilogToken& token) {
    if (token.is("input")) return &Draft::inputs;
    if (token.is("output")) return &Draft::outputs;
    return token.is("inout") ? &Draft::undirected : nullptr;
  }
  bool take_net_type() {
    return tokens_.take("wire") || tokens_.take("logic") || tokens_.take("tri") ||
           tokens_.take("uwire");
  }

  /// From inside a bracket to after its end.
  void skip_to_closing() {
    for (std::size_t depth = 1; depth > 0; tokens_.take()) {
      if (tokens_.peek().kind == VerilogToken::Kind::end) tokens_.refuse_next("\")\"");
      if (tokens_.peek().is("(")) ++depth;
      if (tokens_.peek().is(")")) --depth;
    }
  }

  void skip_delay() {
    if (!tokens_.take("#")) return;
    if (tokens_.take("(")) return skip_to_closing();
    tokens_.take();
    if (tokens_.take(".")) tokens_.take();
  }

  std::optional<VerilogNets::Range> read_shape() {
    take_net_type();
    is_signed_ = tokens_.take("signed") || is_signed_;
    return VerilogNets::read_range(tokens_);
  }

  ModulePort declare_port(Direction direction, std::optional<VerilogNets::Range> range) {
    const std::uint32_t line = nets_.line(tokens_);
    ModulePort port{tokens_.take_name("a port")};
    if (tokens_.peek().is_name()) tokens_.leave_to_synthesis("the type " + in_quotes(port.name));
    const VerilogNets::Net net = nets_.declare(tokens_, port.name, range);
    if (range) body_.port_ranges.emplace(port.name, *range);
    for (Wire wire = net.first; wire < net.first + net.width(); ++wire) {
      port.bits.push_back(wire);
      directions_[wire] = {direction, line};
    }
    return port;
  }

  /// The list of a header such as (input [3:0] a, b, output y).
  void read_declared_ports() {
    Direction direction = nullptr;
    std::optional<VerilogNets::Range> range;
    do {
      if (const Direction given = direction_of(tokens_.peek())) {
        direction = given;
        tokens_.take();
        range = read_shape();
      }
      module_.ports.push_back(declare_port(direction, range));
    } while (tokens_.take(",") && !tokens_.peek().is(")"));
    tokens_.expect(")");
  }

  /// The list of a header such as (a, b[3:0], .bus({high, low})).
  void read_port_list(VerilogTokens& tokens) {
    do {
      ModulePort& port = module_.ports.emplace_back();
      const bool renamed = tokens.take(".");
      if (renamed || tokens.peek().is_name()) port.name = tokens.peek().text;
      if (renamed) {
        tokens.take_name("a port");
        tokens.expect("(");
      }
      if (!tokens.peek().is(")") && !tokens.peek().is(",")) nets_.read_bits(tokens, port.bits);
      if (renamed) tokens.expect(")");
      if (tokens.peek().is_name()) tokens.leave_to_synthesis("the type " + in_quotes(port.name));
      for (const Wire wire : port.bits) {
        if (directions_.contains(wire)) continue;
        tokens.refuse(fmt::format("port {} has no direction", in_quotes(body_.names[wire])),
                      "declare it as an input or an output");
      }
    } while (tokens.take(","));
    tokens.expect(")");
  }

  void list_ports() {
    for (const ModulePort& port : module_.ports) {
      for (const Wire wire : port.bits) {
        const auto declared = directions_.extract(wire);
        if (declared) (body_.*declared.mapped().first).push_back({wire, declared.mapped().second});
      }
    }
  }

  void read_item() {
    const VerilogToken first = tokens_.peek();
    const NamedGate* primitive =
        first.kind == VerilogToken::Kind::name ? find_gate(first.text) : nullptr;
    if (tokens_.take(";")) return;
    if (const Direction direction = direction_of(first)) {
      tokens_.take();
      const std::optional<VerilogNets::Range> range = read_shape();
      do declare_port(direction, range);
      while (tokens_.take(","));
    } else if (take_net_type() || tokens_.take("supply0") || tokens_.take("supply1")) {
      read_nets(first.text);
    } else if (tokens_.take("assign")) {
      skip_delay();
      do {
        std::vector<Wire> targets;
        nets_.read_bits(tokens_, targets);
        tokens_.expect("=");
        assign_to(targets);
      } while (tokens_.take(","));
    } else if (tokens_.take("specify")) {
      while (!tokens_.take("endspecify")) {
        if (tokens_.take().kind == VerilogToken::Kind::end) tokens_.refuse_next("endspecify");
      }
      return;
    } else if (primitive != nullptr) {
      tokens_.take();
      skip_delay();
      do read_gate(*primitive);
      while (tokens_.take(","));
    } else {
      read_instances();
    }
    tokens_.expect(";");
  }

  void read_nets(std::string_view type) {
    const std::optional<VerilogNets::Range> range = read_shape();
    skip_delay();
    do {
      const std::string_view name = tokens_.take_name("a net");
      const VerilogNets::Net net = nets_.declare(tokens_, name, range);
      std::vector<Wire> bits;
      for (Wire wire = net.first; wire < net.first + net.width(); ++wire) {
        bits.push_back(wire);
        if (!type.starts_with("supply")) continue;
        body_.supplies.push_back({wire, nets_.line(tokens_), type == "supply1"});
      }
      if (tokens_.take("=")) assign_to(bits);
    } while (tokens_.take(","));
  }

  /// As in Verilog, the value is cut or padded with zeros on the left.
  void assign_to(const std::vector<Wire>& targets) {
    std::vector<Wire> values;
    nets_.read_bits(tokens_, values);
    if (is_signed_ && values.size() < targets.size()) {
      tokens_.leave_to_synthesis("widening a value that may be signed");
    }
    for (std::size_t i = 1; i <= targets.size(); ++i) {
      const Wire value =
          i <= values.size() ? values[values.size() - i] : nets_.constant(tokens_, false);
      body_.joins.emplace_back(value, targets[targets.size() - i]);
    }
  }

  Wire read_instance_name() {
    const std::string_view name = tokens_.take_name("the name of an instance");
    if (!instance_names_.insert(name).second) {
      tokens_.refuse(fmt::format("two instances are called {}", in_quotes(name)), "rename one");
    }
    return add_wire(std::string(name), body_);
  }

  void read_gate(const NamedGate& gate) {
    const std::uint32_t line = nets_.line(tokens_);
    const Wire name = tokens_.peek().is("(") ? Cell::unnamed : read_instance_name();
    std::vector<Wire> pins;
    tokens_.expect("(");
    do {
      std::vector<Wire> bits;
      const bool number = nets_.read_bits(tokens_, bits);
      if (bits.size() != 1 && !number) {
        tokens_.refuse(fmt::format("a pin of this {} is given {} bits", gate.name, bits.size()),
                       "connect one bit");
      }
      pins.push_back(bits.back());
    } while (tokens_.take(","));
    if (pins.size() < 2 && tokens_.peek().is(")")) {
      tokens_.refuse(fmt::format("this {} has no input", gate.name),
                     "list its output and then its inputs");
    }
    tokens_.expect(")");
    const std::size_t outputs = gate.one_input ? pins.size() - 1 : 1;
    const std::size_t inputs = pins.size() - outputs;
    std::vector<CellType>& types = design_.hierarchy.types;
    const auto [known, added] =
        design_.primitive_types.try_emplace({gate.name, inputs}, types.size());
    if (added) types.push_back(plain_gate(gate.function, gate.inverted, inputs));
    body_.cells.push_back(
        {known->second, static_cast<std::uint32_t>(body_.pins.size()), line, name});
    body_.pins.insert(body_.pins.end(), pins.end() - static_cast<std::ptrdiff_t>(inputs),
                      pins.end());
    body_.pins.push_back(pins[0]);
    for (std::size_t i = 1; i < outputs; ++i) body_.joins.emplace_back(pins[0], pins[i]);
  }

  void read_instances() {
    const auto is_first = [&](std::string_view word) { return tokens_.peek().is(word); };
    if (std::any_of(three_state_primitives.begin(), three_state_primitives.end(), is_first)) {
      tokens_.refuse(in_quotes(tokens_.peek().text) + " is three-state logic",
                     "replace it with a multiplexer, or bring its value and enable out as ports");
    }
    if (is_first("module")) tokens_.refuse_next("endmodule");
    const std::string_view type = tokens_.take_name("a declaration, an instance or endmodule");
    do {
      Instance& instance = module_.instances.emplace_back(Instance{type, nets_.line(tokens_)});
      instance.name = read_instance_name();
      if (is_first(";") || is_first(",")) tokens_.leave_to_synthesis("the type " + in_quotes(type));
      tokens_.expect("(");
      if (tokens_.take(")")) continue;
      const bool named = is_first(".");
      do instance.connections.push_back(read_connection(named));
      while (tokens_.take(",") && !(named && is_first(")")));
      tokens_.expect(")");
    } while (tokens_.take(","));
  }

  Connection read_connection(bool named) {
    Connection connection{.first = static_cast<std::uint32_t>(module_.connected.size())};
    if (named) {
      tokens_.expect(".");
      connection.pin = tokens_.take_name("a pin");
      if (tokens_.peek().is(",") || tokens_.peek().is(")")) {
        tokens_.leave_to_synthesis("a pin without brackets");
      }
      tokens_.expect("(");
    }
    if (!tokens_.peek().is(")") && !tokens_.peek().is(",")) {
      connection.literal = nets_.read_bits(tokens_, module_.connected);
    }
    if (named) tokens_.expect(")");
    connection.width = static_cast<std::uint32_t>(module_.connected.size()) - connection.first;
    return connection;
  }

  VerilogTokens& tokens_;
  VerilogDesign& design_;
  Module& module_;
  Draft& body_;
  VerilogNets nets_;
  std::unordered_map<Wire, std::pair<Direction, std::uint32_t>> directions_;  ///< With their lines.
  std::unordered_set<std::string_view> instance_names_;
  bool is_signed_ = false;  ///< Whether any net of the module is.
};

}  // namespace

Draft parse_verilog(std::span<const VerilogFile> files, const Binding& binding) {
  std::size_t bits = binding.cell_limit;
  for (const VerilogFile& file : files) bits += 10 * file.text.size();
  VerilogDesign design{.bits_left = std::min(bits, 12 * binding.cell_limit)};
  VerilogDefines defines;
  std::uint32_t lines = 0;
  for (const VerilogFile& file : files) {
    design.hierarchy.source.files.push_back({file.name, lines});
    VerilogTokens tokens(file.text, file.name, defines);
    while (tokens.peek().kind != VerilogToken::Kind::end) {
      if (tokens.take(";")) continue;
      if (!tokens.take("module")) tokens.refuse_next("a module");
      ModuleReader(tokens, design).read();
    }
    lines += tokens.line();
  }
  if (design.hierarchy.modules.empty()) {
    throw InputError(design.hierarchy.source.origin(), "there is no module",
                     "name the Verilog files of the design");
  }
  return flatten(std::move(design.hierarchy), binding);
}

}  // namespace upsetmc::circuit
