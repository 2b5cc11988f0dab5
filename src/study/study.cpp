#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "study/point_state.hpp"
#include "study/sweep.hpp"
#include "study/toml_reader.hpp"
#include "study/toml_writer.hpp"
#include "study/uncertainty.hpp"

namespace upsetmc::study {
namespace {

/// One "KEY=VALUE".
struct Override {
  std::string key;
  std::string value;
  Origin origin;

  explicit Override(const std::string& bytes) {
    const std::string text = decode_text(bytes, "--set");
    const std::size_t equals = find_unquoted(text, '=');
    if (equals == std::string::npos) {
      throw InputError({"--set"}, in_quotes(text) + " has no \"=\"",
                       "write KEY=VALUE, such as run.trials=1e7");
    }
    key = trimmed(std::string_view(text).substr(0, equals));
    value = trimmed(std::string_view(text).substr(equals + 1));
    origin = {"--set " + printable(key)};
    if (value.empty() && !is_title()) {
      throw InputError(origin, "there is no value",
                       "write one after the \"=\", or unset to remove the key");
    }
  }

  bool is_title() const { return same_letters(key, "title"); }
  /// Any text is a title, so one that only starts like a TOML string is kept as it is.
  std::string as_title() const {
    if (!value.starts_with('"') && !value.starts_with('\'')) return value;
    try {
      return read_loose_value(value, origin)->text;
    } catch (const InputError&) {
      return value;
    }
  }

  KeyPath path() const { return nested_uncertainty(read_key_path(key, origin), origin); }

  bool removes() const { return same_letters(value, "unset"); }

  /// `root` without the key, which must be there unless it `was_swept`.
  NodePtr removed_from(const NodePtr& root, const KeyPath& path, bool was_swept) const {
    NodePtr rest = without_value(*root, path);
    if (!rest && !was_swept) {
      throw InputError(origin, "the study does not give this key", "leave the flag out");
    }
    return rest ? rest : root;
  }
};

/// Refuses a key that is neither the model's nor of `[run]`, and a value that cannot stand there.
void check_settable(const KeyPath& path, const Node& value, const std::string& kind) {
  const bool optional = same_letters(path[0], uncertainty_table);
  const bool known = optional || same_letters(path[0], "run") || same_letters(path[0], kind);
  if (optional && same_letters(value.text, "unset")) return;
  if (known && (path.size() > 1 || value.kind == Node::Kind::table)) return;
  const Origin& origin = value.origin;
  if (known) {
    throw InputError(origin, printable(path[0]) + " is a table",
                     fmt::format("name one of its keys, as {}.KEY", printable(path[0])));
  }
  const std::string last = ascii_lower(path.back());
  const bool of_run =
      std::set<std::string>{"trials", "seed",   "mission",   "horizon", "confidence", "precision",
                            "engine", "traces", "generator", "target",  "sampling"}
          .contains(last);
  KeyPath meant = path;
  if (path.size() == 1) meant.insert(meant.begin(), "");
  meant[0] = of_run ? "run" : kind;
  throw InputError(origin, fmt::format("unknown key {}", in_quotes(dotted(path))),
                   fmt::format("keys start with {} or run in this study, as in {}", kind,
                               printable(dotted(meant))));
}

}  // namespace

struct Study::State {
  std::string title;
  std::string kind;
  NodePtr root;  ///< As in Point::State.
  Sweep sweep;
  std::string path;
  std::shared_ptr<Files> files;

  void read_tables(const Node& document, std::span<const std::string> kinds);
  void apply(const Override& change);
};

void Study::State::read_tables(const Node& document, std::span<const std::string> kinds) {
  NodePtr run = share({.origin = {document.origin.source}});
  NodePtr model;
  NodePtr uncertainty;
  std::vector<std::string> valid{"title", "run", "sweep", std::string(uncertainty_table)};
  valid.insert(valid.end(), kinds.begin(), kinds.end());
  std::set<std::string> given;
  for (const auto& [written, node] : document.members) {
    const std::string name = ascii_lower(written);
    const Place place{name, node->origin};
    if (std::find(valid.begin(), valid.end(), name) == valid.end()) {
      if (node->kind != Node::Kind::table) {
        throw InputError(node->origin, fmt::format("unknown key {}", in_quotes(written)),
                         "only title may stand above the first table; move the key under [run] or "
                         "the model's table");
      }
      const auto near = nearest(name, valid);
      throw InputError(
          node->origin, fmt::format("unknown table {}", in_quotes(written)),
          fmt::format("{}the models are {}", near ? "the nearest is [" + *near + "], and " : "",
                      listed(kinds)));
    }
    if (!given.insert(name).second) {
      place.refuse("it is given twice, as letter case does not tell keys apart", "keep one");
    }
    if (name == "title") {
      if (!node->is_single()) place.refuse("it is not text", "write title = \"My study\"");
      title = node->text;
    } else if (node->kind != Node::Kind::table) {
      place.refuse("it is not a table", fmt::format("write [{}], and its keys below", name));
    } else if (name == "run") {
      run = node;
    } else if (name == "sweep") {
      sweep.add_table(*node);
    } else if (name == uncertainty_table) {
      uncertainty = nested_uncertainty(*node);
    } else if (model) {
      throw InputError(node->origin, fmt::format("[{}] and [{}] are both models", kind, name),
                       "give each a study of its own");
    } else {
      kind = name;
      model = node;
    }
  }
  if (!model) {
    throw InputError(
        {document.origin.source}, "the study has no model",
        fmt::format("add a table for {}; `upsetmc example` lists studies to start from",
                    listed(kinds, "or")));
  }
  root = share({.members = {{"run", run}, {kind, model}}});
  if (uncertainty) root = with_value(*root, {std::string(uncertainty_table)}, 0, uncertainty);
}

void Study::State::apply(const Override& change) {
  if (change.is_title()) {
    title = change.as_title();
    return;
  }
  const NodePtr value = read_loose_value(change.value, change.origin);
  constexpr std::string_view sweep_prefix = "sweep.";
  if (ascii_lower(change.key).starts_with(sweep_prefix)) {
    std::string keys = change.key.substr(sweep_prefix.size());
    if (keys.size() > 1 && keys.front() == '"' && keys.find('"', 1) == keys.size() - 1) {
      keys = keys.substr(1, keys.size() - 2);
    }
    sweep.replace_axis(keys, value, *root);
    return;
  }
  const KeyPath key = change.path();
  check_settable(key, *value, kind);
  if (change.removes()) {
    root = change.removed_from(root, key, sweep.stop_sweeping(key, *root));
  } else if (!sweep.fix(key, value, *root)) {
    root = with_value(*root, key, 0, value);
  }
}

Study::Study(const TextFile& file, std::span<const std::string> overrides,
             std::span<const std::string> kinds, std::shared_ptr<Files> files) {
  auto state = std::make_shared<State>();
  state->path = file.path;
  state->files = std::move(files);
  state->read_tables(*read_toml(file), kinds);
  for (const std::string& text : overrides) state->apply(Override(text));
  state->sweep.check(*state->root);
  if (!state->files || state->files->study_version() > 1) state->sweep.refuse_bare_lists();
  state_ = std::move(state);
  point(0);  // Refuses a swept key that leads nowhere.
}

const std::string& Study::title() const { return state_->title; }
const std::string& Study::kind() const { return state_->kind; }
bool Study::has_uncertainty() const { return state_->root->members.size() > 2; }
std::size_t Study::point_count() const { return state_->sweep.size(); }

Point Study::point(std::size_t index, std::span<const std::string> overrides) const {
  if (index >= point_count()) throw std::out_of_range("no such point in the sweep");
  Point::State point{
      state_->root, {}, std::make_shared<ReadingLog>(ReadingLog{state_->files, state_->path})};
  for (const Sweep::Setting& setting : state_->sweep.at(index)) {
    check_settable(*setting.path, *setting.value, kind());
    point.root = with_value(*point.root, *setting.path, 0, setting.value);
    point.swept.push_back(*setting.path);
  }
  for (const std::string& text : overrides) {
    const Override change(text);
    if (change.is_title()) continue;
    const KeyPath key = change.path();
    const NodePtr value = read_loose_value(change.value, change.origin);
    check_settable(key, *value, kind());
    point.root = change.removes() ? change.removed_from(point.root, key, false)
                                  : with_value(*point.root, key, 0, value);
  }
  return Point(std::make_shared<const Point::State>(std::move(point)));
}

std::string Study::resolved_text() const {
  std::string text = title().empty() ? "" : fmt::format("title = {}\n", toml_string(title()));
  const auto add = [&](const std::string& part) {
    if (!part.empty()) text += text.empty() ? part : "\n" + part;
  };
  for (const auto& [name, table] : state_->root->members) {
    if (name != "run" || !table->members.empty()) add(toml_table(name, *table));
  }
  add(state_->sweep.toml());
  return text;
}

}  // namespace upsetmc::study
