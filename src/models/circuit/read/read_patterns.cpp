#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/netlist/patterns.hpp"
#include "models/circuit/read/read.hpp"

namespace upsetmc::circuit {
namespace {

/// Flattening by another tool leaves an instance's name on some nets, and on none of its gates.
bool names_lost_instance(const Netlist& netlist, const std::string& pattern) {
  if (!netlist.own_names || !pattern.ends_with(".*")) return false;
  const auto is_instance = [&](const Scope& scope) { return matches(pattern, scope.path + "."); };
  const auto is_named = [&](const Cell& cell) {
    return cell.instance != Cell::unnamed && matches(pattern, netlist.names[cell.instance]);
  };
  return std::none_of(netlist.scopes.begin(), netlist.scopes.end(), is_instance) &&
         std::none_of(netlist.cells.begin(), netlist.cells.end(), is_named);
}

}  // namespace

CellChoice::CellChoice(const study::Value& value) {
  if (value.is_word("all")) {
    kind = Kind::all;
  } else if (value.is_word("gates")) {
    kind = Kind::gates;
  } else if (value.is_word("flip-flops") || value.is_word("flip_flops")) {
    kind = Kind::flip_flops;
  } else {
    kind = Kind::named;
  }
  key = kind == Kind::named ? patterns_key(value) : std::to_string(static_cast<int>(kind));
}

std::vector<bool> CellChoice::cells(model::Input& input, const study::Value& value,
                                    const Netlist& netlist) const {
  std::vector<bool> chosen(netlist.cells.size());
  if (kind != Kind::named) {
    for (std::size_t cell = 0; cell < chosen.size(); ++cell) {
      const bool stores = netlist.type_of(netlist.cells[cell]).storage.has_value();
      chosen[cell] = kind == Kind::all || stores == (kind == Kind::flip_flops);
    }
  }
  for (const study::Value& pattern :
       kind == Kind::named ? value.list() : std::vector<study::Value>()) {
    const std::vector<bool> matching = select(netlist, pattern.text()).cells;
    bool found = false;
    for (std::size_t cell = 0; cell < chosen.size(); ++cell) {
      if (matching[cell]) found = chosen[cell] = true;
    }
    if (!found) refuse_unmatched(pattern, netlist, "cell", R"("all", "gates", "flip-flops")");
    if (!names_lost_instance(netlist, pattern.text())) continue;
    input.warn(
        pattern.origin(),
        fmt::format("the netlist was flattened, so {} goes by the names of nets: it may miss "
                    "the instance's gates, and take in the cells that drive its inputs",
                    in_quotes(pattern.text())));
  }
  if (std::find(chosen.begin(), chosen.end(), true) == chosen.end()) {
    value.refuse("the netlist has no such cells", "choose others");
  }
  return chosen;
}

std::string patterns_key(const study::Value& patterns) {
  std::string key;
  for (const study::Value& pattern : patterns.list()) key += study::toml_string(pattern.text());
  return key;
}

void refuse_unmatched(const study::Value& pattern, const Netlist& netlist, const std::string& what,
                      const std::string& words) {
  // Finding the nearest of millions of names would hold up the message.
  const std::size_t searched = std::min<std::size_t>(netlist.names.size(), 20'000);
  const std::string text = pattern.text();
  const std::string close = nearest(text, std::span(netlist.names).first(searched)).value_or(text);
  pattern.refuse(fmt::format("{} matches no {} of {}", in_quotes(text), what,
                             printable(netlist.source.origin().source)),
                 fmt::format("give {}names with * and ?{}", words.empty() ? "" : words + ", or ",
                             close == text ? "" : ", such as " + in_quotes(close)));
}

}  // namespace upsetmc::circuit
