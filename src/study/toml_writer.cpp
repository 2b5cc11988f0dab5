#include "study/toml_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/study.hpp"

namespace upsetmc::study {
namespace {

/// Dotted keys keep the order of a table's members, which a further heading would not.
void write_lines(const std::string& key, const Node& node, bool top, std::string& out) {
  const std::string value = toml_value(node);
  if (node.is_single() || key.size() + value.size() < 96 || !top) {
    out += fmt::format("{} = {}\n", key, value);
  } else if (node.kind == Node::Kind::list) {
    out += key + " = [\n";
    for (const auto& item : node.members) out += "  " + toml_value(*item.node) + ",\n";
    out += "]\n";
  } else if (node.members.empty()) {
    out += key + " = {}\n";
  } else {
    for (const auto& member : node.members) {
      write_lines(key + "." + toml_key(member.name), *member.node, false, out);
    }
  }
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '\n') quoted += '\\';
    quoted += c == '\n' ? 'n' : c;
  }
  // The escapes that keep a terminal safe are TOML's own.
  return printable(quoted) + '"';
}

std::string toml_key(std::string_view name) {
  const auto bare = [](char c) {
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-';
  };
  return !name.empty() && std::all_of(name.begin(), name.end(), bare) ? std::string(name)
                                                                      : toml_string(name);
}

std::string toml_value(const Node& node) {
  if (node.kind == Node::Kind::text) return toml_string(node.text);
  if (node.is_single()) return node.text;
  const bool list = node.kind == Node::Kind::list;
  std::string parts;
  for (const auto& member : node.members) {
    if (!parts.empty()) parts += ", ";
    if (!list) parts += toml_key(member.name) + " = ";
    parts += toml_value(*member.node);
  }
  return list ? "[" + parts + "]" : parts.empty() ? "{}" : "{ " + parts + " }";
}

std::string toml_table(const std::string& heading, const Node& table) {
  std::string out = fmt::format("[{}]\n", heading);
  for (const auto& member : table.members) {
    write_lines(toml_key(member.name), *member.node, true, out);
  }
  return out;
}

}  // namespace upsetmc::study
