#include "study/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/csv.hpp"
#include "study/key_path.hpp"
#include "study/limits.hpp"
#include "study/range.hpp"
#include "study/reading_log.hpp"
#include "study/suggestion.hpp"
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

/// "the nearest is size, and the keys here are ...", or the list alone if nothing is near.
std::string choices_for(std::string_view word, Names names, std::string_view plural,
                        const std::string& holder = "") {
  const std::vector<std::string> all = as_strings(names);
  const std::string list = fmt::format("the {} are {}", plural, listed(all));
  const auto near = suggestion(word, all);
  return near ? fmt::format("the nearest is {}, and {}", printable(key_below(holder, *near)), list)
              : list;
}

/// On a command line, "1,2" where several values may stand is as likely a list as a decimal.
void check_is_no_bare_list(const Node& node, const std::string& key, const ReadingLog& log) {
  if (log.as_first_release() || !node.origin.source.starts_with("--")) return;
  if (node.text.find_first_of("0123456789") == 0) refuse_bare_list(node, key);
}

double logged(const Node& node, const std::string& key, const Measure& measure, ReadingLog& log) {
  if (!log.kept) return measure.value;
  // Every figure that was typed is echoed, so that close points of a sweep have different names.
  const int digits = std::clamp(static_cast<int>(measure.number.digits.size()), 7, 15);
  log.add(node, {key, format_in(measure.value, measure.unit, digits),
                 shortest_number(measure.value), measure.unit.dimension, measure.value});
  return measure.value;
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
  if (!log_->as_first_release()) log_->remarks->note_unit(measure, node_->text, {key_, origin()});
  return logged(*node_, key_, measure, *log_);
}

std::optional<Dimension> Value::dimension() const {
  try {
    const Measure measure = read_measure(node_->text, {}, node_->mark, {key_, origin()});
    if (!measure.unit_text.empty()) return measure.unit.dimension;
  } catch (const InputError&) {
    return std::nullopt;  // The reader says what is wrong, once it knows what it wants.
  }
  return std::nullopt;
}

Quantity Value::with_unit(Dimension dimension) const {
  const Measure measure = measure_in(*node_, *this, dimension);
  return {logged(*node_, key_, measure, *log_), dimension, measure.unit_text};
}

double Value::per_bit(Dimension dimension, std::optional<double> bits) const {
  const Dimension per_device =
      dimension == Dimension::upset_rate ? Dimension::device_rate : Dimension::device_cross_section;
  if (this->dimension() != per_device) return quantity(dimension);
  if (!bits) {
    refuse(
        in_quotes(node_->text) + " is for a whole device, whose size is not known here",
        fmt::format("divide it by the device's bits, and write it in {}", example_unit(dimension)));
  }
  return quantity(per_device) / *bits;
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
    refuse("unknown choice " + in_quotes(node_->text),
           choices_for(node_->text, choices, "choices"));
  }
  log_->add(*node_, {key_, std::string(*found), std::string(*found)});
  return static_cast<std::size_t>(found - choices.begin());
}

std::vector<double> Value::series(Dimension dimension) const {
  check_is_no_bare_list(*node_, key_, *log_);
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
  check_is_no_bare_list(*node_, key_, *log_);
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
      throw InputError(member.node->origin,
                       "unknown key " + in_quotes(key_below(key_, member.name)),
                       choices_for(member.name, keys, "keys here", key_));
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

bool Value::names_csv() const {
  if (!is_table()) return node_->is_single();
  const auto path = find_member(*node_, "csv");
  return path && node_->members[*path].node->is_single();
}

std::vector<Table> Value::rows(Names columns) const {
  if (node_->is_single()) return csv_rows(columns, log_->as_first_release());
  if (names_csv()) {
    const Table options = table({"csv", "keep_totals"});
    return options.at("csv", "").csv_rows(columns, options.get("keep_totals", "false").flag());
  }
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
  for (const Value& item : list()) tables.push_back(item.table(columns));
  return tables;
}

std::vector<Table> Value::csv_rows(Names columns, bool keep_totals) const {
  const auto csv = file();
  const auto log =
      std::make_shared<ReadingLog>(ReadingLog{log_->files, csv->path, false, log_->remarks});
  const CsvTable read =
      read_csv(*csv, as_strings(columns), {keep_totals, !log_->as_first_release()});
  for (const std::string& heading : read.skipped) {
    log_->skipped.try_emplace(fmt::format("the column {} of {}", in_quotes(heading), key_),
                              read.header);
  }
  for (const auto& [origin, message] : read.warnings) log_->remarks->warn(origin, message);
  std::vector<Table> tables;
  tables.reserve(read.rows.size());
  for (const NodePtr& row : read.rows) {
    tables.push_back(Table({row, key_below(key_, std::to_string(tables.size())), log}));
  }
  // The same file gives other rows than it did in the first release, which a resume must notice.
  if (read.has_totals) {
    log_->add(*node_,
              {key_, std::string(trimmed(node_->text)), "file without totals " + csv->digest});
  }
  return tables;
}

std::string Value::file_path() const {
  const std::string& written = single_text(*node_, *this);
  constexpr std::string_view escapes = "\n\t\r\b\f";
  if (const std::size_t at = written.find_first_of(escapes);
      at != std::string::npos && written.find_first_not_of(" \n\t\r", at) != std::string::npos) {
    refuse(fmt::format("the path has the backslash escape \\{} in it",
                       "ntrbf"[escapes.find(written[at])]),
           "separate folders with /");
  }
  const std::string path(trimmed(written));
  if (path.empty()) refuse("the path is empty", "name a file");
  // A built-in study has no folder, so a flag's path is taken from the current one.
  const bool from_here = log_->holder.starts_with("example:") && origin().source.starts_with("--");
  return path_beside(from_here ? "" : log_->holder, path);
}

std::shared_ptr<const TextFile> Value::file() const {
  if (is_table() && names_csv()) return table({"csv", "keep_totals"}).at("csv", "").file();
  auto file = log_->files->read(file_path(), origin());
  log_->add(*node_, {key_, std::string(trimmed(node_->text)), "file " + file->digest});
  return file;
}

std::shared_ptr<const TextFile> Value::derived_file(
    const std::string& name, const std::function<std::string()>& make) const {
  auto file = log_->files->derive(name, make);
  std::vector<std::string> paths;
  for (const Value& item : list()) {
    paths.push_back(single_text(*item.node_, item));
    log_->visit(*item.node_);
  }
  log_->add(*node_, {key_, listed(paths), "file " + file->digest});
  return file;
}

std::shared_ptr<const TextFile> Value::unkept_file() const {
  return log_->files->read(file_path(), origin(), Files::Keep::no);
}

void Value::warn(const std::string& message) const { log_->remarks->warn(origin(), message); }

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
