#include "models/circuit/read/formats/vcd_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_scope_levels = 1000;

std::optional<std::int64_t> vcd_integer(std::string_view text) {
  std::int32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// A name split into its base and its last index or range: "data", 7, 0.
struct VcdName {
  std::string base;
  std::optional<std::int64_t> left;
  std::optional<std::int64_t> right;
};

VcdName split_vcd_name(std::string_view name) {
  if (name.starts_with('\\')) name.remove_prefix(1);
  const std::size_t open = name.rfind('[');
  if (open == std::string_view::npos || !name.ends_with(']')) return {std::string(name)};
  const std::string_view inside = name.substr(open + 1, name.size() - open - 2);
  const std::size_t colon = inside.find(':');
  const auto left = vcd_integer(inside.substr(0, colon));
  const auto right = colon == std::string_view::npos ? left : vcd_integer(inside.substr(colon + 1));
  if (!left || !right) return {std::string(name)};
  return {std::string(name.substr(0, open)), left, right};
}

struct VcdVariable {
  std::string_view code;
  std::int64_t left;
  std::int64_t right;
};

struct VcdScope {
  std::size_t parent = 0;
  std::size_t level = 0;
  std::string_view name;
  /// By base name, and then by lowest index.
  std::map<std::string, std::map<std::int64_t, VcdVariable>> variables;

  std::optional<VcdBit> find(const VcdName& wanted) const {
    const auto parts = variables.find(wanted.base);
    if (parts == variables.end()) return std::nullopt;
    if (!wanted.left) {
      const VcdVariable& only = parts->second.begin()->second;
      const bool one_bit = parts->second.size() == 1 && only.left == only.right;
      return one_bit ? std::optional(VcdBit{only.code, 0}) : std::nullopt;
    }
    auto part = parts->second.upper_bound(*wanted.left);
    if (part == parts->second.begin()) return std::nullopt;
    const VcdVariable& variable = (--part)->second;
    if (*wanted.left > std::max(variable.left, variable.right)) return std::nullopt;
    return VcdBit{variable.code,
                  static_cast<std::uint64_t>(std::abs(*wanted.left - variable.right))};
  }
};

void read_vcd_variable(VcdWords& words, VcdScope& scope) {
  const std::vector<std::string_view> fields = words.until_end();
  const std::int64_t width = fields.size() >= 4 ? vcd_integer(fields[1]).value_or(-1) : -1;
  if (width < 0) words.refuse("cannot read this $var", "write $var wire 8 ! data [7:0] $end");
  if (fields[0].starts_with("real") || fields[0] == "string" || width == 0) return;
  std::string reference;
  for (std::size_t i = 3; i < fields.size(); ++i) reference += fields[i];
  VcdName name = split_vcd_name(reference);
  // An index that does not span the variable belongs to its name, as for one word of an array.
  if (name.left && name.right && std::abs(*name.left - *name.right) + 1 != width)
    name = {reference};
  const VcdVariable variable{fields[2], name.left.value_or(width - 1), name.right.value_or(0)};
  scope.variables[name.base].emplace(std::min(variable.left, variable.right), variable);
}

/// The first is the one outside all others. A scope that is opened again is the same scope.
std::vector<VcdScope> read_vcd_scopes(VcdWords& words) {
  std::vector<VcdScope> scopes(1);
  std::map<std::pair<std::size_t, std::string_view>, std::size_t> known;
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
    const auto [entry, added] = known.try_emplace({current, fields.back()}, scopes.size());
    if (added) scopes.push_back({current, scopes[current].level + 1, fields.back()});
    current = entry->second;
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

/// The inputs and then the clock, as far as the first that the scope lacks.
std::vector<VcdBit> signals_in(const VcdScope& scope, const std::vector<VcdName>& inputs,
                               const std::vector<VcdName>& clock_names) {
  std::vector<VcdBit> bits;
  for (const VcdName& input : inputs) {
    const std::optional<VcdBit> bit = scope.find(input);
    if (!bit) return bits;
    bits.push_back(*bit);
  }
  for (const VcdName& clock : clock_names) {
    if (const std::optional<VcdBit> bit = scope.find(clock)) {
      bits.push_back(*bit);
      break;
    }
  }
  return bits;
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

std::vector<VcdBit> find_vcd_signals(VcdWords& words, const VcdSampling& sampling) {
  const std::vector<VcdScope> scopes = read_vcd_scopes(words);
  std::vector<VcdName> inputs;
  inputs.reserve(sampling.inputs.size());
  for (const std::string& name : sampling.inputs) inputs.push_back(split_vcd_name(name));
  std::vector<VcdName> clock_names{{"clk"}, {"clock"}, {"ck"}, {"CLK"}, {"CLOCK"}, {"CK"}};
  if (!sampling.clock.empty()) clock_names = {split_vcd_name(sampling.clock)};

  const std::size_t none = scopes.size();
  std::size_t best = none;
  std::size_t rival = none;
  std::vector<VcdBit> best_bits;
  for (std::size_t index = 0; index < scopes.size(); ++index) {
    if (sampling.scope && !has_vcd_path(scopes, index, *sampling.scope)) continue;
    std::vector<VcdBit> bits = signals_in(scopes[index], inputs, clock_names);
    const bool as_many = best != none && bits.size() == best_bits.size();
    if (best == none || bits.size() > best_bits.size() ||
        (as_many && scopes[index].level < scopes[best].level)) {
      best = index;
      rival = none;
      best_bits = std::move(bits);
    } else if (as_many && bits != best_bits && scopes[index].level == scopes[best].level) {
      rival = index;
    }
  }
  if (best == none) {
    words.refuse("the dump has no scope " + in_quotes(sampling.scope.value_or("")),
                 "give circuit.vcd_scope as a path from the top, such as \"bench.dut\"");
  }
  const std::string scope = in_quotes(vcd_path(scopes, best));
  if (best_bits.size() < inputs.size()) {
    words.refuse(fmt::format("the dump lacks the input {} in scope {}",
                             in_quotes(sampling.inputs[best_bits.size()]), scope),
                 "dump all the ports of the circuit's instance");
  }
  if (best_bits.size() == inputs.size()) {
    words.refuse(fmt::format("the dump lacks the clock {} in scope {}",
                             in_quotes(sampling.clock.empty() ? "clk" : sampling.clock), scope),
                 "name the clock's signal in circuit.vcd_clock");
  }
  if (rival != none) {
    words.refuse(fmt::format("the scopes {} and {} both hold the inputs", scope,
                             in_quotes(vcd_path(scopes, rival))),
                 "choose one with circuit.vcd_scope");
  }
  return best_bits;
}

}  // namespace upsetmc::circuit
