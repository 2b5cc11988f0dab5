#include "models/circuit/read/formats/yosys_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace upsetmc::circuit {
namespace {

/// After the prefix comes one letter for each role: P or N for the polarity of pin C, S, R or E,
/// and in place of V the value that R resets to.
struct YosysFamily {
  std::string_view prefix;
  std::string_view roles;
};

constexpr std::array yosys_families = {
    YosysFamily{"$_DFF_", "C"},       YosysFamily{"$_DFF_", "CRV"},
    YosysFamily{"$_DFFE_", "CE"},     YosysFamily{"$_DFFE_", "CRVE"},
    YosysFamily{"$_DFFSR_", "CSR"},   YosysFamily{"$_DFFSRE_", "CSRE"},
    YosysFamily{"$_SDFF_", "CRV"},    YosysFamily{"$_SDFFE_", "CRVE"},
    YosysFamily{"$_SDFFCE_", "CRVE"}, YosysFamily{"$_DLATCH_", "E"},
    YosysFamily{"$_DLATCH_", "ERV"},  YosysFamily{"$_DLATCHSR_", "ESR"}};

struct YosysGate {
  std::string_view name;
  std::string_view inputs;
  std::string_view function;
  int transistors;
};

constexpr std::array yosys_gates = {YosysGate{"$_BUF_", "A", "A", 4},
                                    YosysGate{"$_NOT_", "A", "!A", 2},
                                    YosysGate{"$_AND_", "A, B", "A B", 6},
                                    YosysGate{"$_NAND_", "A, B", "!(A B)", 4},
                                    YosysGate{"$_OR_", "A, B", "A | B", 6},
                                    YosysGate{"$_NOR_", "A, B", "!(A | B)", 4},
                                    YosysGate{"$_XOR_", "A, B", "A ^ B", 12},
                                    YosysGate{"$_XNOR_", "A, B", "!(A ^ B)", 12},
                                    YosysGate{"$_ANDNOT_", "A, B", "A !B", 6},
                                    YosysGate{"$_ORNOT_", "A, B", "A | !B", 6},
                                    YosysGate{"$_MUX_", "A, B, S", "A !S | B S", 12},
                                    YosysGate{"$_NMUX_", "A, B, S", "!(A !S | B S)", 10},
                                    YosysGate{"$_AOI3_", "A, B, C", "!(A B | C)", 6},
                                    YosysGate{"$_OAI3_", "A, B, C", "!((A | B) C)", 6},
                                    YosysGate{"$_AOI4_", "A, B, C, D", "!(A B | C D)", 8},
                                    YosysGate{"$_OAI4_", "A, B, C, D", "!((A | B) (C | D))", 8}};

LibraryCell built_in_cell(std::string_view name, const std::string& body) {
  LibraryCell cell = parse_liberty("library () { cell (c) { " + body + " } }", "").cells.at("c");
  cell.type.name = name;
  cell.type.from_library = false;
  return cell;
}

bool is_of_family(std::string_view name, const YosysFamily& family) {
  if (!name.starts_with(family.prefix) || !name.ends_with('_') ||
      name.size() != family.prefix.size() + family.roles.size() + 1) {
    return false;
  }
  name.remove_prefix(family.prefix.size());
  return std::equal(family.roles.begin(), family.roles.end(), name.begin(), [](char role, char c) {
    return role == 'V' ? c == '0' || c == '1' : c == 'P' || c == 'N';
  });
}

/// What the cell's group in a Liberty file would hold.
std::string yosys_liberty(const YosysFamily& family, std::string_view letters) {
  const auto has = [&](char role) { return family.roles.find(role) != std::string_view::npos; };
  const auto letter = [&](char role) { return letters[family.roles.find(role)]; };
  const auto active = [&](char pin) {
    return fmt::format("{}{}", letter(pin) == 'N' ? "!" : "", pin);
  };
  const auto choose = [&](char pin, const std::string& value, const std::string& otherwise) {
    return fmt::format("({0} & {1} | !{0} & {2})", active(pin), value, otherwise);
  };
  const bool synchronous = family.prefix.starts_with("$_SDFF");
  const bool enable_first = family.prefix == "$_SDFFCE_";
  const std::string value(1, has('V') ? letter('V') : '0');

  std::string next = enable_first ? choose('R', value, "D") : "D";
  const bool latch = !has('C');
  if (has('E') && !latch) next = choose('E', next, "IQ");
  if (synchronous && !enable_first) next = choose('R', value, next);
  std::string controls;
  if (has('R') && !synchronous) {
    controls += fmt::format("{} : {};", value == "1" ? "preset" : "clear", active('R'));
  }
  if (has('S')) controls += fmt::format("preset : {};", active('S'));
  std::string pins = "D";
  for (const char role : family.roles) {
    if (role != 'V') pins += fmt::format(", {}", role);
  }
  const double area = 4 * (has('R') + has('S')) +
                      (latch ? latch_transistors : flip_flop_transistors + 12 * has('E'));
  const std::string storage =
      latch ? fmt::format("latch (IQ) {{ data_in : D; enable : {};", active('E'))
            : fmt::format("ff (IQ) {{ next_state : {}; clocked_on : {};", next, active('C'));
  return fmt::format(
      "area : {}; {} {} }} pin ({}) {{ direction : input; }} "
      "pin (Q) {{ direction : output; function : IQ; }}",
      area, storage, controls, pins);
}

}  // namespace

std::optional<LibraryCell> yosys_cell(std::string_view name) {
  if (name == "$_TBUF_") return LibraryCell{.unsupported = "has a three-state output"};
  for (const YosysGate& gate : yosys_gates) {
    if (gate.name != name) continue;
    return built_in_cell(name, fmt::format("area : {}; pin ({}) {{ direction : input; }} "
                                           "pin (Y) {{ direction : output; function : {}; }}",
                                           gate.transistors, gate.inputs, gate.function));
  }
  for (const YosysFamily& family : yosys_families) {
    if (!is_of_family(name, family)) continue;
    return built_in_cell(name, yosys_liberty(family, name.substr(family.prefix.size())));
  }
  return std::nullopt;
}

}  // namespace upsetmc::circuit
