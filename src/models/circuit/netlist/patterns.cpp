#include "models/circuit/netlist/patterns.hpp"

#include <algorithm>

namespace upsetmc::circuit {
namespace {

/// "alu." from "alu.$abc$12".
std::string_view without_made_up_part(std::string_view name) {
  if (name.starts_with('$')) return {};
  const std::size_t dot = name.find(".$");
  return dot == std::string_view::npos ? name : name.substr(0, dot + 1);
}

}  // namespace

// Not fnmatch, since brackets and backslashes are ordinary characters in net names.
bool matches(std::string_view pattern, std::string_view name) {
  constexpr std::size_t none = std::string_view::npos;
  std::size_t in_pattern = 0, in_name = 0, last_star = none, star_end = 0;
  while (in_name < name.size()) {
    const bool more = in_pattern < pattern.size();
    if (!more && name[in_name] == '[' && name.back() == ']') return true;
    if (more && pattern[in_pattern] == '*') {
      last_star = in_pattern++;
      star_end = in_name;
    } else if (more && (pattern[in_pattern] == '?' || pattern[in_pattern] == name[in_name])) {
      ++in_pattern;
      ++in_name;
    } else if (last_star != none) {
      in_pattern = last_star + 1;
      in_name = ++star_end;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', in_pattern) == none;
}

Selection select(const Netlist& netlist, std::string_view pattern) {
  // Or "*par*" would find every gate that Yosys names after its blifparse.cc.
  const bool asks_for_made_up = pattern.find('$') != std::string_view::npos;
  const bool own_cells_only = netlist.own_names && pattern.find('*') != std::string_view::npos;
  const std::vector<std::uint32_t> drivers = netlist.driving_cells();
  Selection found{std::vector<bool>(netlist.cells.size()), std::vector<bool>(netlist.names.size())};
  std::vector<bool> named(netlist.names.size());
  std::vector<bool> in_named_instance(netlist.names.size());
  std::vector<std::pair<const Scope*, bool>> open;  // With whether it, or one above it, matches.
  auto next_scope = netlist.scopes.begin();
  for (Wire wire = 0; wire < named.size(); ++wire) {
    while (!open.empty() && !open.back().first->holds(wire)) open.pop_back();
    for (; next_scope != netlist.scopes.end() && next_scope->first_wire == wire; ++next_scope) {
      if (!next_scope->holds(wire)) continue;
      const bool inherited = !open.empty() && open.back().second;
      open.emplace_back(&*next_scope, inherited || matches(pattern, next_scope->path));
    }
    in_named_instance[wire] = netlist.own_names && !open.empty() && open.back().second;
    const std::string_view name = netlist.names[wire];
    named[wire] = matches(pattern, asks_for_made_up ? name : without_made_up_part(name));
    const Wire net = netlist.net_of[wire];
    if (!named[wire] || drivers[net] == Netlist::no_cell) continue;
    const Wire own = netlist.cells[drivers[net]].own_wire;
    if (own_cells_only && !open.empty() && !open.back().first->holds(own)) continue;
    found.cells[drivers[net]] = found.nets[net] = true;
  }
  for (std::size_t index = 0; index < netlist.cells.size(); ++index) {
    const Cell& cell = netlist.cells[index];
    if (in_named_instance[cell.own_wire] ||
        (cell.instance != Cell::unnamed && named[cell.instance])) {
      found.cells[index] = true;
      for (const Wire net : netlist.outputs_of(cell)) found.nets[net] = true;
    }
  }
  return found;
}

}  // namespace upsetmc::circuit
