#include "models/circuit/read/formats/yosys_cells.hpp"

#include <fmt/core.h>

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
    YosysFamily{"$_DFF_", "C"},      YosysFamily{"$_DFF_", "CRV"},
    YosysFamily{"$_DFFE_", "CE"},    YosysFamily{"$_DFFE_", "CRVE"},
    YosysFamily{"$_DFFSR_", "CSR"},  YosysFamily{"$_DFFSRE_", "CSRE"},
    YosysFamily{"$_SDFF_", "CRV"},   YosysFamily{"$_SDFFE_", "CRVE"},
    YosysFamily{"$_SDFFCE_", "CRVE"}};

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

/// The cell as a Liberty file would describe it.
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
  if (has('E')) next = choose('E', next, "IQ");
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
  const double area = flip_flop_transistors + 4 * (has('R') + has('S')) + 12 * has('E');
  return fmt::format(
      "library () {{ cell (ff) {{ area : {}; ff (IQ) {{ next_state : {}; clocked_on : {}; {} }} "
      "pin ({}) {{ direction : input; }} pin (Q) {{ direction : output; function : IQ; }} }} }}",
      area, next, active('C'), controls, pins);
}

}  // namespace

std::optional<LibraryCell> yosys_flip_flop(std::string_view name) {
  for (const YosysFamily& family : yosys_families) {
    if (!is_of_family(name, family)) continue;
    const std::string text = yosys_liberty(family, name.substr(family.prefix.size()));
    LibraryCell cell = parse_liberty(text, "").cells.at("ff");
    cell.type.name = name;
    cell.type.from_library = false;
    return cell;
  }
  return std::nullopt;
}

}  // namespace upsetmc::circuit
