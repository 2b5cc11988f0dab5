#include "study/point_state.hpp"
#include "study/toml_writer.hpp"

namespace upsetmc::study {
namespace {

/// A member's name as its reader spells it. The keys of a top-level table are never the user's own
/// names, so their spelling is known even if nothing read them.
std::string proper_name(const Node& holder, std::size_t index, std::size_t depth,
                        const ReadingLog& log) {
  if (holder.kind == Node::Kind::list) return std::to_string(index);
  const Node::Member& member = holder.members[index];
  if (depth < 2) return ascii_lower(member.name);
  const auto respelled = log.respelled.find(member.node.get());
  return respelled == log.respelled.end() ? member.name : respelled->second;
}

void collect_unread(const Node& node, KeyPath& path, const ReadingLog& log,
                    std::vector<std::pair<std::string, Origin>>& unread) {
  for (std::size_t i = 0; i < node.members.size(); ++i) {
    const Node& member = *node.members[i].node;
    const bool seen = path.empty() || log.visited.contains(&member);
    if (seen && member.is_single()) continue;
    path.push_back(proper_name(node, i, path.size(), log));
    if (seen) {
      collect_unread(member, path, log, unread);
    } else {
      unread.emplace_back(dotted(path), member.origin);
    }
    path.pop_back();
  }
}

}  // namespace

Value Point::run() const { return {state_->root->members[0].node, "run", state_->log}; }

Value Point::model() const {
  const Node::Member& model = state_->root->members[1];
  return {model.node, model.name, state_->log};
}

std::vector<std::pair<std::string, std::string>> Point::swept() const {
  const ReadingLog& log = *state_->log;
  std::vector<std::pair<std::string, std::string>> values;
  for (KeyPath path : state_->swept) {
    const Node* node = state_->root.get();
    for (std::size_t depth = 0; depth < path.size(); ++depth) {
      const auto member = find_member(*node, path[depth]);
      if (!member) break;  // An override replaced a table above the key.
      path[depth] = proper_name(*node, *member, depth, log);
      node = node->members[*member].node.get();
    }
    auto& [key, text] =
        values.emplace_back(dotted(path), node->is_single() ? node->text : toml_value(*node));
    const auto read = log.position.find(key);
    if (node->from_range && read != log.position.end() &&
        log.readings[read->second].dimension == Dimension::count) {
      text = log.readings[read->second].text;
    }
  }
  return values;
}

bool Point::gives(std::string_view key) const {
  return without_value(*state_->root, read_key_path(key, {})) != nullptr;
}

std::vector<Reading> Point::readings() const { return state_->log->readings; }

const std::vector<std::pair<Origin, std::string>>& Point::warnings() const {
  return state_->log->remarks->warnings();
}

std::vector<std::pair<std::string, Origin>> Point::unread() const {
  std::vector<std::pair<std::string, Origin>> unread;
  KeyPath path;
  collect_unread(*state_->root, path, *state_->log, unread);
  unread.insert(unread.end(), state_->log->skipped.begin(), state_->log->skipped.end());
  return unread;
}

}  // namespace upsetmc::study
