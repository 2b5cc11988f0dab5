#include "models/circuit/read/formats/vcd_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_scope_levels = 1000;
constexpr std::size_t most_searched_scopes = 64;

struct VcdVariable {
  std::string_view code;
  std::int64_t left;
  std::int64_t right;
  bool has_range;
};

struct VcdScope {
  std::size_t parent = 0;
  std::size_t level = 0;
  std::string_view name;
  /// By base name, and then by lowest index.
  std::map<std::string, std::map<std::int64_t, VcdVariable>, std::less<>> variables;
  std::map<std::string_view, std::size_t> children;
};

/// Finds a signal by its name in one scope.
class VcdFinder {
 public:
  VcdFinder(const std::vector<VcdScope>& scopes, const BusRanges& ranges)
      : scopes_(scopes), ranges_(ranges) {}

  std::optional<VcdBit> find(std::size_t scope, std::span<const std::string> names,
                             bool needs_range = false) const {
    for (const std::string& name : names) {
      const IndexedName wanted = split_index(name);
      std::string_view base = wanted.base;
      for (const VcdScope* at = &scopes_[scope]; at != nullptr; at = descend(*at, base)) {
        const auto parts = at->variables.find(base);
        if (parts == at->variables.end()) continue;
        if (const auto bit = bit_of(parts->second, wanted, needs_range)) return bit;
      }
    }
    return std::nullopt;
  }

 private:
  /// Takes the name of a child scope off the front of `name`. That name may itself hold dots.
  const VcdScope* descend(const VcdScope& scope, std::string_view& name) const {
    for (std::size_t dot = name.find('.'); dot != std::string_view::npos;
         dot = name.find('.', dot + 1)) {
      const auto child = scope.children.find(name.substr(0, dot));
      if (child == scope.children.end()) continue;
      name.remove_prefix(dot + 1);
      return &scopes_[child->second];
    }
    return nullptr;
  }

  std::optional<VcdBit> bit_of(const std::map<std::int64_t, VcdVariable>& parts,
                               const IndexedName& wanted, bool needs_range) const {
    VcdVariable variable = parts.begin()->second;
    if (!wanted.left) {
      const bool one_bit = parts.size() == 1 && variable.left == variable.right;
      return one_bit ? std::optional(VcdBit{variable.code, 0}) : std::nullopt;
    }
    const auto known = ranges_.find(wanted.base);
    if (variable.has_range || parts.size() > 1) {
      const auto after = parts.upper_bound(*wanted.left);
      if (after != parts.begin()) variable = std::prev(after)->second;
    } else if (known != ranges_.end() &&
               std::abs(known->second.first - known->second.second) == variable.left) {
      std::tie(variable.left, variable.right) = known->second;
    } else if (needs_range) {
      return std::nullopt;
    }
    const auto [least, most] = std::minmax(variable.left, variable.right);
    if (*wanted.left < least || *wanted.left > most) return std::nullopt;
    return VcdBit{variable.code,
                  static_cast<std::uint64_t>(std::abs(*wanted.left - variable.right))};
  }

  const std::vector<VcdScope>& scopes_;
  const BusRanges& ranges_;
};

void read_vcd_variable(VcdWords& words, VcdScope& scope) {
  const std::vector<std::string_view> fields = words.until_end();
  const std::int64_t width = fields.size() >= 4 ? small_integer(fields[1]).value_or(-1) : -1;
  if (width < 0) words.refuse("cannot read this $var", "write $var wire 8 ! data [7:0] $end");
  if (fields[0].starts_with("real") || fields[0] == "string" || width == 0) return;
  std::string reference;
  for (std::size_t i = 3; i < fields.size(); ++i) reference += fields[i];
  IndexedName name = split_index(reference);
  // An index that does not span the variable belongs to its name, as for one word of an array.
  if (name.left && name.right && std::abs(*name.left - *name.right) + 1 != width) {
    name = {reference.substr(reference.starts_with('\\') ? 1 : 0)};
  }
  const VcdVariable variable{fields[2], name.left.value_or(width - 1), name.right.value_or(0),
                             name.left.has_value()};
  scope.variables[name.base].emplace(std::min(variable.left, variable.right), variable);
}

/// The first is the one outside all others. A scope that is opened again is the same scope.
std::vector<VcdScope> read_vcd_scopes(VcdWords& words) {
  std::vector<VcdScope> scopes(1);
  std::size_t current = 0;
  for (;;) {
    const std::string_view command = words.next();
    if (!command.starts_with('$')) {
      words.refuse(command.empty() ? "the dump ends before $enddefinitions"
                                   : in_quotes(command) + " comes before $enddefinitions",
                   "check that the dump is complete");
    }
    if (command == "$var") {
      read_vcd_variable(words, scopes[current]);
      continue;
    }
    const std::vector<std::string_view> fields = words.until_end();
    if (command == "$enddefinitions") return scopes;
    if (command == "$upscope") current = scopes[current].parent;
    if (command != "$scope") continue;
    if (fields.empty() || scopes[current].level == most_scope_levels) {
      words.refuse("cannot read this $scope",
                   fmt::format("name it, and nest at most {} scopes", most_scope_levels));
    }
    const std::string_view name = fields.back().substr(fields.back().starts_with('\\') ? 1 : 0);
    const std::size_t child =
        scopes[current].children.try_emplace(name, scopes.size()).first->second;
    if (child == scopes.size())
      scopes.push_back({current, scopes[current].level + 1, fields.back()});
    current = child;
  }
}

std::string vcd_path(const std::vector<VcdScope>& scopes, std::size_t index) {
  std::string path(scopes[index].name);
  while (scopes[index].level > 1) {
    index = scopes[index].parent;
    path.insert(0, ".").insert(0, scopes[index].name);
  }
  return path;
}

bool has_vcd_path(const std::vector<VcdScope>& scopes, std::size_t index, std::string_view path) {
  for (; path.ends_with(scopes[index].name); index = scopes[index].parent) {
    path.remove_suffix(scopes[index].name.size());
    if (scopes[index].level <= 1 || !path.ends_with('.')) {
      return scopes[index].level <= 1 && path.empty();
    }
    path.remove_suffix(1);
  }
  return false;
}

/// The inputs and then the clocks, as far as the first that the scope lacks.
VcdScopeMatch ports_in(const VcdFinder& finder, std::size_t scope, const VcdRequest& request) {
  VcdScopeMatch match;
  for (const auto& [wanted, bits] :
       {std::pair(&request.inputs, &match.inputs), std::pair(&request.clocks, &match.clocks)}) {
    for (const VcdRequest::Aliases& names : *wanted) {
      const std::optional<VcdBit> bit = finder.find(scope, names);
      if (!bit) return match;
      bits->push_back(*bit);
    }
  }
  return match;
}

[[noreturn]] void refuse_incomplete(const VcdWords& words, const VcdRequest& request,
                                    const VcdScopeMatch& fullest) {
  if (fullest.inputs.size() < request.inputs.size()) {
    words.refuse(
        fmt::format("the dump lacks the input {} in scope {}",
                    in_quotes(request.inputs[fullest.inputs.size()][0]), in_quotes(fullest.path)),
        "dump all the ports of the circuit's instance");
  }
  words.refuse(
      fmt::format("the dump lacks the clock {} in scope {}",
                  in_quotes(request.clocks[fullest.clocks.size()][0]), in_quotes(fullest.path)),
      "name the clock's signal in circuit.vcd_clock");
}

}  // namespace

std::string_view VcdWords::next() {
  std::size_t start = 0;
  for (; start < rest_.size() && is_blank(rest_[start]); ++start) {
    if (rest_[start] == '\n') ++line_;
  }
  std::size_t end = start;
  while (end < rest_.size() && !is_blank(rest_[end])) ++end;
  const std::string_view word = rest_.substr(start, end - start);
  rest_.remove_prefix(end);
  return word;
}

std::vector<std::string_view> VcdWords::until_end() {
  const std::size_t first_line = line_;
  std::vector<std::string_view> words;
  for (std::string_view word = next(); word != "$end"; word = next()) {
    if (word.empty()) {
      throw InputError({file_, first_line}, "this command has no $end",
                       "check that the dump is complete");
    }
    words.push_back(word);
  }
  return words;
}

void VcdWords::refuse(const std::string& cause, const std::string& fix) const {
  throw InputError({file_, line_}, cause, fix);
}

std::vector<VcdScopeMatch> find_vcd_scopes(VcdWords& words, const VcdRequest& request) {
  const std::vector<VcdScope> scopes = read_vcd_scopes(words);
  const VcdFinder finder(scopes, request.ranges);
  std::vector<std::size_t> order(scopes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scopes[a].level < scopes[b].level; });
  std::vector<VcdScopeMatch> complete;
  std::optional<VcdScopeMatch> fullest;
  std::size_t most_checks = 0;
  for (const std::size_t scope : order) {
    if (request.scope && !has_vcd_path(scopes, scope, *request.scope)) continue;
    VcdScopeMatch match = ports_in(finder, scope, request);
    const bool whole = match.clocks.size() == request.clocks.size();
    if (!whole && fullest && match.inputs.size() <= fullest->inputs.size()) continue;
    match.path = vcd_path(scopes, scope);
    match.level = scopes[scope].level;
    if (!whole) {
      fullest = std::move(match);
      continue;
    }
    for (std::size_t index = 0; index < request.checks.size(); ++index) {
      const auto bit = finder.find(scope, std::span(&request.checks[index], 1),
                                   index >= request.first_inner_check);
      if (!bit) continue;
      match.checks.push_back(*bit);
      match.check_indices.push_back(index);
    }
    most_checks = std::max(most_checks, match.checks.size());
    complete.push_back(std::move(match));
    if (complete.size() == most_searched_scopes) break;
  }
  if (complete.empty() && fullest) refuse_incomplete(words, request, *fullest);
  if (complete.empty()) {
    words.refuse("the dump has no scope " + in_quotes(request.scope.value_or("")),
                 "give circuit.vcd_scope as a path from the top, such as \"bench.dut\"");
  }
  std::erase_if(complete, [&](const auto& match) { return match.checks.size() < most_checks; });
  if (most_checks == 0) return complete;
  std::stable_sort(complete.begin(), complete.end(),
                   [](const auto& a, const auto& b) { return a.level > b.level; });
  return complete;
}

}  // namespace upsetmc::circuit
