#include "study/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "study/csv.hpp"
#include "study/limits.hpp"
#include "study/range.hpp"
#include "study/reading_log.hpp"
#include "study/toml_reader.hpp"

namespace upsetmc::study {
namespace {

std::vector<std::string> as_strings(Names names) { return {names.begin(), names.end()}; }

std::string key_below(const std::string& key, std::string_view name) {
  return key.empty() ? std::string(name) : fmt::format("{}.{}", key, name);
}

std::string shape_of(const Node& node) {
  return node.is_single()                ? in_quotes(node.text)
         : node.kind == Node::Kind::list ? "a list"
                                         : "a table";
}

const std::string& single_text(const Node& node, const Value& value) {
  if (!node.is_single()) {
    value.refuse(shape_of(node) + " is given where one value is needed",
                 "give one value, or put the key under [sweep] to try several");
  }
  return node.text;
}

Measure measure_in(const Node& node, const Value& value, Dimension dimension) {
  const bool rounds = dimension == Dimension::count && node.from_range;
  const Place place{value.key(), node.origin};
  Measure measure = read_measure(single_text(node, value), rounds ? Dimension::number : dimension,
                                 node.mark, place);
  if (!rounds || measure.number.is_whole()) return measure;
  return read_measure(shortest_number(std::round(measure.value)), dimension, node.mark, place);
}

void check_is_table(const Node& node, const Value& value) {
  if (node.kind == Node::Kind::table) return;
  value.refuse(
      shape_of(node) + " is given where a table is needed",
      fmt::format("write {{ key = value, ... }}, or keys under [{}]", printable(value.key())));
}

}  // namespace

Value::Value(std::shared_ptr<const Node> node, std::string key, std::shared_ptr<ReadingLog> log)
    : node_(std::move(node)), key_(std::move(key)), log_(std::move(log)) {}

const Origin& Value::origin() const { return node_->origin; }
bool Value::is_table() const { return node_->kind == Node::Kind::table; }
bool Value::is_list() const { return node_->kind == Node::Kind::list; }

void Value::refuse(const std::string& cause, const std::string& fix) const {
  Place{key_, origin()}.refuse(cause, fix);
}

bool Value::is_word(std::string_view word) const {
  if (!node_->is_single() || !same_letters(trimmed(node_->text), word)) return false;
  log_->add(*node_, {key_, std::string(word), std::string(word)});
  return true;
}

double Value::quantity(Dimension dimension) const {
  if (dimension == Dimension::count) return static_cast<double>(count());
  const Measure measure = measure_in(*node_, *this, dimension);
  // Every figure that was typed is echoed, so that close points of a sweep have different names.
  const int digits = std::clamp(static_cast<int>(measure.number.digits.size()), 7, 15);
  log_->add(*node_, {key_, format_in(measure.value, measure.unit, digits),
                     shortest_number(measure.value), dimension, measure.value});
  return measure.value;
}

double Value::positive(Dimension dimension) const {
  const double value = quantity(dimension);
  if (value == 0) refuse(in_quotes(node_->text) + " is zero", "give a value above zero");
  return value;
}

double Value::probability() const {
  const double value = quantity(Dimension::number);
  if (value > 1) {
    refuse(in_quotes(node_->text) + " is more than 1",
           "give a fraction such as 0.95, or a percentage such as \"95%\"");
  }
  return value;
}

std::uint64_t Value::count(std::uint64_t least, std::uint64_t most) const {
  const auto count = measure_in(*node_, *this, Dimension::count).number.as_count();
  if (!count || *count < least || *count > most) {
    const bool small = count && *count < least;
    refuse(fmt::format("{} is too {}", printable(node_->text), small ? "small" : "large"),
           small && most == std::numeric_limits<std::uint64_t>::max()
               ? "give at least " + readable_count(least)
               : fmt::format("give a whole number from {} to the limit of {}",
                             readable_count(least), readable_count(most)));
  }
  const std::string text = std::to_string(*count);
  log_->add(*node_, {key_, text, text, Dimension::count, static_cast<double>(*count)});
  return *count;
}

bool Value::flag() const {
  const std::string word = ascii_lower(trimmed(single_text(*node_, *this)));
  const bool set = word == "true" || word == "yes" || word == "on" || word == "1";
  if (!set && word != "false" && word != "no" && word != "off" && word != "0") {
    refuse(in_quotes(node_->text) + " is neither true nor false", "write true or false");
  }
  log_->add(*node_, {key_, set ? "true" : "false", set ? "true" : "false"});
  return set;
}

std::string Value::text() const {
  const std::string& text = single_text(*node_, *this);
  log_->add(*node_, {key_, text, text});
  return text;
}

std::size_t Value::choice(Names choices) const {
  const std::string letters = letters_only(single_text(*node_, *this));
  const auto* found = std::find_if(choices.begin(), choices.end(), [&](std::string_view name) {
    return letters_only(name) == letters;
  });
  if (found == choices.end()) {
    const std::vector<std::string> names = as_strings(choices);
    refuse("unknown choice " + in_quotes(node_->text),
           fmt::format("the nearest is {}, and the choices are {}",
                       nearest(node_->text, names).value_or(""), listed(names)));
  }
  log_->add(*node_, {key_, std::string(*found), std::string(*found)});
  return static_cast<std::size_t>(found - choices.begin());
}

std::vector<double> Value::series(Dimension dimension) const {
  if (node_->is_single()) return {quantity(dimension)};
  std::vector<NodePtr> points;
  if (is_table()) {
    const Range range(node_, key_, dimension, limits::series_points);
    for (std::size_t i = 0; i < range.size(); ++i) points.push_back(range.at(i));
  } else {
    for (const auto& item : node_->members) points.push_back(item.node);
  }
  if (points.empty()) refuse("the list is empty", "give a value");

  std::vector<double> values;
  Reading reading{key_};
  const bool shown_in_full = points.size() <= 8;
  for (const NodePtr& point : points) {
    values.push_back(measure_in(*point, {point, key_, log_}, dimension).value);
    const char* joint = values.size() == 1 ? "" : ", ";
    reading.identity += joint + shortest_number(values.back());
    if (shown_in_full) reading.text += joint + format_quantity(values.back(), dimension);
  }
  if (!shown_in_full) {
    reading.text = fmt::format("{} values from {} to {}", values.size(),
                               format_quantity(values.front(), dimension),
                               format_quantity(values.back(), dimension));
  }
  log_->add(*node_, std::move(reading));
  for (const auto& part : node_->members) log_->visit(*part.node);
  return values;
}

std::vector<Value> Value::list() const {
  if (!is_list()) return {*this};
  log_->visit(*node_);
  std::vector<Value> items;
  items.reserve(node_->members.size());
  for (const auto& item : node_->members) {
    items.emplace_back(item.node, key_below(key_, std::to_string(items.size())), log_);
  }
  return items;
}

Table Value::table(Names keys) const {
  check_is_table(*node_, *this);
  log_->visit(*node_);
  std::vector<bool> given(keys.size());
  for (const auto& member : node_->members) {
    const auto* key = std::find_if(keys.begin(), keys.end(), [&](std::string_view candidate) {
      return same_letters(candidate, member.name);
    });
    if (key == keys.end()) {
      const std::vector<std::string> names = as_strings(keys);
      throw InputError(
          member.node->origin, "unknown key " + in_quotes(key_below(key_, member.name)),
          fmt::format("the nearest is {}, and the keys here are {}",
                      printable(key_below(key_, nearest(member.name, names).value_or(""))),
                      listed(names)));
    }
    const auto index = static_cast<std::size_t>(key - keys.begin());
    if (given[index]) {
      Place{key_below(key_, *key), member.node->origin}.refuse(
          "the key is given twice, as letter case does not tell keys apart", "keep one");
    }
    given[index] = true;
    if (*key != member.name) log_->respelled[member.node.get()] = *key;
  }
  return Table(*this);
}

std::vector<std::pair<std::string, Value>> Value::entries() const {
  check_is_table(*node_, *this);
  log_->visit(*node_);
  std::vector<std::pair<std::string, Value>> named;
  named.reserve(node_->members.size());
  for (const auto& [name, node] : node_->members) {
    named.emplace_back(name, Value(node, key_below(key_, name), log_));
  }
  return named;
}

std::vector<Table> Value::rows(Names columns) const {
  std::vector<Table> tables;
  const auto holds_table = [](const Node::Member& m) { return m.node->kind == Node::Kind::table; };
  if (is_table() && std::all_of(node_->members.begin(), node_->members.end(), holds_table)) {
    for (const auto& [name, entry] : entries()) {
      const std::string first(*columns.begin());
      if (const auto again = entry.table(columns).find(first)) {
        again->refuse("the entry is named by its key already", "remove " + first);
      }
      Node row = *entry.node_;
      row.members.push_back({first, share({Node::Kind::text, row.origin, name})});
      tables.push_back(Table({share(std::move(row)), entry.key_, log_}));
    }
    return tables;
  }
  if (!node_->is_single()) {
    for (const Value& item : list()) tables.push_back(item.table(columns));
    return tables;
  }
  const auto csv = file();
  const auto log = std::make_shared<ReadingLog>(ReadingLog{log_->files, csv->path, false});
  const CsvTable read = read_csv(*csv, as_strings(columns));
  for (const std::string& heading : read.skipped) {
    log_->skipped.try_emplace(fmt::format("the column {} of {}", in_quotes(heading), key_),
                              read.header);
  }
  for (const NodePtr& row : read.rows) {
    tables.push_back(Table({row, key_below(key_, std::to_string(tables.size())), log}));
  }
  return tables;
}

std::shared_ptr<const TextFile> Value::file() const {
  const std::string path(trimmed(single_text(*node_, *this)));
  if (path.empty()) refuse("the path is empty", "name a file");
  // A built-in study has no folder, so a flag's path is taken from the current one.
  const bool from_here = log_->holder.starts_with("example:") && origin().source.starts_with("--");
  auto file = log_->files->read(path_beside(from_here ? "" : log_->holder, path), origin());
  log_->add(*node_, {key_, path, "file " + file->digest});
  return file;
}

std::optional<Value> Table::find(std::string_view key) const {
  for (const auto& [name, node] : value_.node_->members) {
    if (same_letters(name, key)) return Value(node, key_below(value_.key_, key), value_.log_);
  }
  return std::nullopt;
}

Value Table::at(std::string_view key, std::string_view example) const {
  if (auto found = find(key)) return std::move(*found);
  const bool in_csv = !value_.log_->kept && value_.log_->files;
  throw InputError(value_.origin(), printable(key_below(value_.key_, key)) + " is missing",
                   in_csv ? fmt::format("give it in a column headed {}", key)
                          : fmt::format("add it, such as {} = {}", key, example));
}

Value Table::get(std::string_view key, std::string_view fallback) const {
  if (auto found = find(key)) return std::move(*found);
  return {read_loose_value(fallback, value_.origin()), key_below(value_.key_, key), value_.log_};
}

}  // namespace upsetmc::study
