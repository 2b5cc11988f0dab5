#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>
#include <set>
#include <stdexcept>
#include <utility>

#include "results/report/formats.hpp"

namespace upsetmc::report {
namespace {

using Json = nlohmann::ordered_json;

constexpr int json_format_version = 1;

struct ToJson {
  Json operator()(std::monostate) const { return nullptr; }
  Json operator()(double value) const {
    if (std::isnan(value)) return nullptr;
    if (std::isinf(value)) return value > 0 ? "inf" : "-inf";
    return value;
  }
  template <class T>
  Json operator()(const T& value) const {
    return value;
  }
};

/// In ASCII, so that no name can drive the terminal that shows it.
std::string dumped(const Json& value) {
  return value.dump(-1, ' ', true, Json::error_handler_t::replace);
}

Json null_if_empty(const std::string& text) { return text.empty() ? Json() : Json(text); }

void set_nested(Json& object, std::string_view key, const findings::Datum& value) {
  Json* place = &object;
  for (std::size_t start = 0; start <= key.size() && (place->is_null() || place->is_object());) {
    const std::size_t end = std::min(key.find('.', start), key.size());
    place = &(*place)[std::string(key.substr(start, end - start))];
    start = end + 1;
  }
  if (!place->is_null()) throw std::logic_error("output key " + std::string(key) + " collides");
  *place = std::visit(ToJson(), value);
}

/// Writes an object or an array with one item on each line, so that only one item is in memory.
class JsonBlock {
 public:
  JsonBlock(std::ostream& out, std::size_t depth, std::string_view brackets)
      : out_(out), depth_(depth), closing_(brackets[1]) {
    out_ << brackets[0];
  }

  void add(const Json& value) { next_line() << dumped(value); }
  void add(const std::string& key, const Json& value) { member(key) << dumped(value); }
  JsonBlock open(std::string_view brackets) { return {next_line(), depth_ + 1, brackets}; }
  JsonBlock open(const std::string& key, std::string_view brackets) {
    return {member(key), depth_ + 1, brackets};
  }
  void close() {
    if (!empty_) out_ << '\n' << std::string(2 * depth_, ' ');
    out_ << closing_;
  }

 private:
  std::ostream& next_line() {
    return out_ << (std::exchange(empty_, false) ? "\n" : ",\n")
                << std::string(2 * depth_ + 2, ' ');
  }
  std::ostream& member(const std::string& key) {
    if (!keys_.insert(key).second) throw std::logic_error("output key " + key + " is used twice");
    return next_line() << dumped(key) << ": ";
  }

  std::ostream& out_;
  std::size_t depth_;
  char closing_;
  bool empty_ = true;
  std::set<std::string> keys_;
};

void add_findings(JsonBlock& object, const findings::Findings& found) {
  Json fields = Json::object();
  for (const auto& field : found.fields.fields()) set_nested(fields, field.key, field.value);
  for (const auto& field : fields.items()) object.add(field.key(), field.value());

  for (const findings::Table& table : found.tables) {
    if (table.rows_shown == 0) continue;
    JsonBlock rows = object.open(table.key, "[]");
    for (const auto& cells : table.rows) {
      Json row = Json::object();
      for (std::size_t i = 0; i < table.columns.size(); ++i) {
        set_nested(row, table.columns[i].key, cells.at(i));
      }
      rows.add(row);
    }
    rows.close();
  }

  JsonBlock notes = object.open("notes", "[]");
  for (const auto* kind : {&found.cautions, &found.notes, &found.detail_notes}) {
    for (const std::string& note : *kind) notes.add(note);
  }
  notes.close();
  object.add("cautions", found.cautions);
}

void add_pairs(JsonBlock& object, const std::string& key, const findings::Pairs& pairs) {
  JsonBlock members = object.open(key, "{}");
  for (const auto& [name, text] : pairs) members.add(name, text);
  members.close();
}

}  // namespace

void write_json(const findings::Summary& summary, std::ostream& out) {
  JsonBlock root(out, 0, "{}");
  root.add("format_version", json_format_version);
  root.add("kind", summary.kind);
  root.add("title", null_if_empty(summary.title));
  root.add("answer", null_if_empty(summary.answer));

  JsonBlock cases = root.open("cases", "[]");
  for (const findings::CaseSummary& one : summary.cases) {
    JsonBlock object = cases.open("{}");
    object.add("name", one.name);
    Json parameters = Json::object();
    Json values = Json::object();
    for (const findings::Parameter& parameter : one.parameters) {
      parameters[parameter.key] = parameter.text;
      if (!parameter.number) continue;
      values[parameter.key] = {{"value", *parameter.number}, {"unit", parameter.unit}};
    }
    object.add("parameters", parameters);
    object.add("parameter_values", values);
    add_findings(object, one);
    object.close();
  }
  cases.close();

  add_findings(root, summary);
  root.add("partial", null_if_empty(summary.partial));
  root.add("verdict", null_if_empty(summary.verdict));
  add_pairs(root, "understood", summary.understood);
  add_pairs(root, "provenance", summary.provenance);
  root.close();
  out << '\n';
}

}  // namespace upsetmc::report
