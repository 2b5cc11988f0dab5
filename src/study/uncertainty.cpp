#include "study/uncertainty.hpp"

#include <algorithm>

#include "study/point_state.hpp"

namespace upsetmc::study {
namespace {

/// Whether a table gives a distribution, and is not part of the way to a key. A misspelt one shows
/// by its parameters, which stand one table further down than any key does.
bool is_law(const Node& table) {
  constexpr std::string_view laws = " lognormal normal uniform loguniform triangular ";
  const auto is_value = [](const Node::Member& m) { return m.node->kind != Node::Kind::table; };
  const auto is_named = [&](const Node::Member& m) {
    return laws.find(" " + letters_only(m.name) + " ") != std::string_view::npos;
  };
  return table.members.empty() || std::ranges::any_of(table.members, [&](const Node::Member& m) {
           return is_named(m) || is_value(m) ||
                  (std::ranges::any_of(m.node->members, is_value) &&
                   std::ranges::none_of(m.node->members, is_named));
         });
}

void collect_laws(const NodePtr& node, KeyPath& path, const std::shared_ptr<ReadingLog>& log,
                  std::vector<Uncertainty::Key>& keys) {
  if (node->kind != Node::Kind::table || (path.size() > 1 && is_law(*node))) {
    keys.push_back({write_key_path(path), {node, "uncertainty." + dotted(path), log}});
    return;
  }
  log->visit(*node);
  for (const auto& [name, member] : node->members) {
    path.push_back(name);
    collect_laws(member, path, log, keys);
    path.pop_back();
  }
}

}  // namespace

NodePtr nested_uncertainty(const Node& table) {
  NodePtr nested = share({.origin = table.origin});
  const auto add = [&](const auto& self, const KeyPath& path, const NodePtr& node) -> void {
    if (node->kind != Node::Kind::table || node->members.empty()) {
      if (without_value(*nested, path)) {
        Place{dotted(path), node->origin}.refuse("it is given twice", "keep one");
      }
      nested = with_value(*nested, path, 0, node);
      return;
    }
    for (const auto& [name, member] : node->members) {
      KeyPath below = path;
      below.push_back(name);
      self(self, below, member);
    }
  };
  for (const auto& [name, node] : table.members) add(add, read_key_path(name, node->origin), node);
  return nested;
}

KeyPath nested_uncertainty(const KeyPath& path, const Origin& origin) {
  if (path.size() < 2 || !same_letters(path[0], uncertainty_table)) return path;
  KeyPath nested = read_key_path(path[1], origin);
  nested.insert(nested.begin(), path[0]);
  nested.insert(nested.end(), path.begin() + 2, path.end());
  return nested;
}

std::optional<Uncertainty> Point::uncertainty() const {
  if (state_->root->members.size() < 3) return std::nullopt;
  const Node& table = *state_->root->members[2].node;
  Node settings{.origin = table.origin};
  std::vector<Uncertainty::Key> keys;
  for (const Node::Member& member : table.members) {
    if (member.node->kind == Node::Kind::table) {
      KeyPath path{member.name};
      collect_laws(member.node, path, state_->log, keys);
    } else {
      settings.members.push_back(member);
    }
  }
  return Uncertainty{{share(std::move(settings)), std::string(uncertainty_table), state_->log},
                     std::move(keys)};
}

}  // namespace upsetmc::study
