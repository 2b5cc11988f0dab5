#include "study/key_path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "study/limits.hpp"
#include "study/toml_precheck.hpp"

namespace upsetmc::study {

std::size_t find_unquoted(std::string_view text, char sign) {
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') quoted = !quoted;
    if (text[at] == sign && !quoted) return at;
  }
  return std::string_view::npos;
}

KeyPath read_key_path(std::string_view text, const Origin& origin) {
  KeyPath path;
  for (std::string_view rest = text;;) {
    const std::size_t dot = find_unquoted(rest, '.');
    std::string_view part = trimmed(rest.substr(0, dot));
    if (part.size() >= 2 && part.front() == '"' && part.back() == '"') {
      part = part.substr(1, part.size() - 2);
    }
    if (part.empty() || part.find('"') != std::string_view::npos) {
      throw InputError(origin, in_quotes(text) + " is not a key",
                       "write a table and its key, such as run.trials");
    }
    path.emplace_back(part);
    if (path.size() > limits::nesting) refuse_nesting(origin);
    if (dot == std::string_view::npos) return path;
    rest.remove_prefix(dot + 1);
  }
}

std::string write_key_path(const KeyPath& path) {
  KeyPath parts = path;
  for (std::string& part : parts) {
    if (part.find_first_of(".,=") != std::string::npos || trimmed(part) != part) {
      part = fmt::format("\"{}\"", part);
    }
  }
  return dotted(parts);
}

std::string dotted(std::span<const std::string> path) {
  std::string key;
  for (const std::string& part : path) key += key.empty() ? part : "." + part;
  return key;
}

std::optional<std::size_t> find_member(const Node& node, const std::string& name) {
  if (node.kind == Node::Kind::list) {
    std::size_t index = 0;
    std::from_chars(name.data(), name.data() + name.size(), index);
    if (std::to_string(index) == name && index < node.members.size()) return index;
    return std::nullopt;
  }
  std::optional<std::size_t> similar;
  for (std::size_t i = 0; i < node.members.size(); ++i) {
    if (node.members[i].name == name) return i;
    if (!similar && same_letters(node.members[i].name, name)) similar = i;
  }
  return similar;
}

bool lies_within(const KeyPath& inner, const KeyPath& outer, const Node& root) {
  if (inner.size() < outer.size() ||
      !std::equal(outer.begin(), outer.end(), inner.begin(), same_letters)) {
    return false;
  }
  const Node* node = &root;
  for (std::size_t i = 0; i < outer.size(); ++i) {
    const auto member = find_member(*node, outer[i]);
    if (!member) break;
    if (member != find_member(*node, inner[i])) return false;
    node = node->members[*member].node.get();
  }
  return true;
}

NodePtr with_value(const Node& node, const KeyPath& path, std::size_t depth, const NodePtr& value) {
  const auto refuse = [&](const std::string& cause, const std::string& fix) {
    const std::string holder = printable(dotted(std::span(path).first(depth)));
    Place{dotted(path), value->origin}.refuse(holder + " " + cause, fix);
  };
  if (node.is_single()) {
    refuse(fmt::format("is the single value {}, which has no parts", in_quotes(node.text)),
           "set it as a whole, or write it out in the study");
  }
  const auto found = find_member(node, path[depth]);
  if (!found && node.kind == Node::Kind::list) {
    refuse(fmt::format("is a list of {}, with no item {}", node.members.size(),
                       in_quotes(path[depth])),
           "items are numbered from 0");
  }
  Node copy = node;
  if (!found) copy.members.push_back({path[depth], share({.origin = value->origin})});
  NodePtr& member = copy.members[found.value_or(copy.members.size() - 1)].node;
  member = depth + 1 == path.size() ? value : with_value(*member, path, depth + 1, value);
  return share(std::move(copy));
}

NodePtr without_value(const Node& node, std::span<const std::string> path) {
  const auto found = find_member(node, path[0]);
  if (!found) return nullptr;
  Node copy = node;
  if (path.size() == 1) {
    copy.members.erase(copy.members.begin() + static_cast<std::ptrdiff_t>(*found));
  } else {
    NodePtr& member = copy.members[*found].node;
    member = without_value(*member, path.subspan(1));
    if (!member) return nullptr;
  }
  return share(std::move(copy));
}

}  // namespace upsetmc::study
