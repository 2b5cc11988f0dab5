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

std::vector<bool> matching_nets(const Netlist& netlist, std::string_view pattern) {
  std::vector<bool> nets(netlist.names.size());
  // Or "*par*" would find every gate that Yosys names after its blifparse.cc.
  const bool asks_for_made_up = pattern.find('$') != std::string_view::npos;
  for (Wire wire = 0; wire < nets.size(); ++wire) {
    const std::string_view name = netlist.names[wire];
    if (matches(pattern, asks_for_made_up ? name : without_made_up_part(name)))
      nets[netlist.net_of[wire]] = true;
  }
  return nets;
}

bool cell_matches(const Netlist& netlist, const Cell& cell, const std::vector<bool>& nets) {
  const std::span<const Wire> outputs = netlist.outputs_of(cell);
  return (cell.instance != Cell::unnamed && nets[cell.instance]) ||
         std::any_of(outputs.begin(), outputs.end(), [&](Wire net) { return nets[net]; });
}

}  // namespace upsetmc::circuit
