#include "models/circuit/read/formats/liberty_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

class LibertyScanner {
 public:
  LibertyScanner(std::string_view text, const std::string& file) : rest_(text), file_(file) {}

  std::vector<LibertyGroup> read() {
    while (skip_space()) {
      if (take(';')) continue;
      if (!take('}')) {
        read_statement();
      } else if (open_lines_.empty()) {
        refuse("this } closes nothing", "remove it");
      } else {
        open_lines_.pop_back();
      }
    }
    if (!open_lines_.empty()) {
      line_ = open_lines_.back();
      refuse("the file ends inside this group", "check that the file is complete");
    }
    return std::move(cells_);
  }

 private:
  static constexpr std::size_t in_library = 1;
  static constexpr std::size_t in_cell = 2;
  static constexpr std::size_t in_cell_group = 3;

  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const {
    throw InputError({file_, line_}, cause, fix);
  }
  [[noreturn]] void refuse_here() const {
    refuse(rest_.empty() ? "the file ends inside a statement"
                         : "cannot read " + in_quotes(rest_.substr(0, rest_.find('\n'))),
           "a Liberty file holds groups such as library (name) { ... } and attributes such as "
           "area : 4;");
  }

  std::string_view consume(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    line_ += static_cast<std::size_t>(std::count(taken.begin(), taken.end(), '\n'));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  /// Whether an odd number of backslashes stand before `place`, which is inside a string.
  bool is_escaped(std::size_t place) const {
    return (place - rest_.find_last_not_of('\\', place - 1)) % 2 == 0;
  }

  /// Consumes an opening of `opening` characters, then all up to `closing`, and that too.
  std::string_view enclosed(std::size_t opening, std::string_view closing, std::string_view what) {
    std::size_t end = rest_.find(closing, opening);
    while (closing == "\"" && end != std::string_view::npos && is_escaped(end)) {
      end = rest_.find(closing, end + 1);
    }
    if (end == std::string_view::npos) {
      refuse(fmt::format("this {} is never closed", what), fmt::format("end it with {}", closing));
    }
    return consume(end + closing.size()).substr(opening, end - opening);
  }

  bool at_comment(std::size_t offset) const {
    return rest_.substr(offset, 2) == "/*" || rest_.substr(offset, 2) == "//";
  }

  /// False at the end of the text.
  bool skip_space() {
    while (!rest_.empty()) {
      if (is_blank(rest_[0]) || rest_[0] == '\\') {
        consume(1);
      } else if (rest_.starts_with("/*")) {
        enclosed(2, "*/", "comment");
      } else if (rest_.starts_with("//")) {
        consume(rest_.find('\n'));
      } else {
        return true;
      }
    }
    return false;
  }

  bool take(char symbol) {
    if (!skip_space() || rest_[0] != symbol) return false;
    consume(1);
    return true;
  }

  /// A string without its quotes, or the text up to a comment or one of `stops`.
  std::string_view token(std::string_view stops) {
    if (!skip_space()) refuse_here();
    if (rest_[0] == '"') return enclosed(1, "\"", "string");
    std::size_t size = 0;
    while (size < rest_.size() && stops.find(rest_[size]) == std::string_view::npos &&
           !at_comment(size)) {
      ++size;
    }
    if (size == 0) refuse_here();
    return trimmed(consume(size));
  }

  void read_statement() {
    LibertyGroup group{.line = line_};
    group.kind = token(" \t\r\n:;(){}\"");
    const std::size_t depth = open_lines_.size();
    const bool in_kept_cell = depth >= in_cell && cell_is_open_;
    if (take(':')) {
      const std::string_view value = token(";}\n");
      if (in_kept_cell && depth == in_cell) {
        cells_.back().attributes.emplace_back(group.kind, value);
      } else if (in_kept_cell && depth == in_cell_group) {
        cells_.back().groups.back().attributes.emplace_back(group.kind, value);
      }
      return;
    }
    if (!take('(')) refuse_here();
    while (!take(')')) {
      if (!take(',')) group.names.push_back(token(" \t\r\n,;(){}\""));
    }
    if (group.kind == "include_file") {
      refuse("include_file is not supported", "paste that file in its place");
    }
    if (!take('{')) return;
    open_lines_.push_back(group.line);
    if (depth <= in_library) {
      cell_is_open_ = depth == in_library && group.kind == "cell";
      if (cell_is_open_) cells_.push_back(std::move(group));
    } else if (in_kept_cell && depth == in_cell) {
      cells_.back().groups.push_back(std::move(group));
    }
  }

  std::string_view rest_;
  const std::string& file_;
  std::size_t line_ = 1;
  std::vector<std::size_t> open_lines_;
  bool cell_is_open_ = false;
  std::vector<LibertyGroup> cells_;
};

constexpr std::array<std::string_view, 19> kept_attributes = {
    "area",          "dont_use",          "direction",
    "function",      "state_function",    "three_state",
    "internal_node", "pg_type",           "next_state",
    "clocked_on",    "clocked_on_also",   "data_in",
    "enable",        "enable_also",       "clear",
    "preset",        "clear_preset_var1", "clear_preset_var2",
    "table"};
constexpr std::array<std::string_view, 9> kept_groups = {
    "pin", "pg_pin", "ff", "latch", "statetable", "ff_bank", "latch_bank", "bus", "bundle"};

/// A name or value, with the quotes that it had in the text that it points into.
std::string as_written(std::string_view token) {
  return *(token.data() - 1) == '"' ? fmt::format("\"{}\"", token) : std::string(token);
}

/// Without its closing brace.
void write_group(const LibertyGroup& group, std::string& out) {
  out += fmt::format("{} (", group.kind);
  for (std::size_t i = 0; i < group.names.size(); ++i) {
    out += (i > 0 ? ", " : "") + as_written(group.names[i]);
  }
  out += ") {";
  for (const auto& [name, value] : group.attributes) {
    if (std::count(kept_attributes.begin(), kept_attributes.end(), name) == 0) continue;
    out += fmt::format(" {} : {};", name, as_written(value));
  }
}

}  // namespace

std::string reduced_liberty_cells(std::string_view text, const std::string& file) {
  // Without its folder, so that the text is the same wherever the library lies.
  std::string name = file.substr(file.rfind('/') + 1);
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '"' || c == '\\'; }, '?');
  std::string out;
  for (const LibertyGroup& cell : parse_liberty_cells(text, file)) {
    write_group(cell, out);
    out += fmt::format(" source_file : \"{}\"; source_line : {};\n", name, cell.line);
    for (const LibertyGroup& group : cell.groups) {
      if (std::count(kept_groups.begin(), kept_groups.end(), group.kind) == 0) continue;
      write_group(group, out);
      out += " }\n";
    }
    out += "}\n";
  }
  return out;
}

std::optional<std::string_view> LibertyGroup::attribute(std::string_view name) const {
  const auto found = std::find_if(attributes.rbegin(), attributes.rend(),
                                  [&](const auto& entry) { return entry.first == name; });
  return found == attributes.rend() ? std::nullopt : std::optional(found->second);
}

std::vector<LibertyGroup> parse_liberty_cells(std::string_view text, const std::string& file) {
  return LibertyScanner(text, file).read();
}

}  // namespace upsetmc::circuit
