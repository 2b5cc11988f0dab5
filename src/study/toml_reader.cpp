#include "study/toml_reader.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>
#include <tuple>

#include "study/limits.hpp"
#include "study/toml_precheck.hpp"
#include "study/toml_writer.hpp"

namespace upsetmc::study {
namespace {

/// `start` has no line if the text is a flag's.
NodePtr from_toml(const toml::node& value, const toml::source_position& at, const Origin& start,
                  std::size_t depth) {
  Node node{.origin = {start.source, start.line == 0 ? 0 : std::size_t{at.line}},
            .column = at.column};
  if (depth > limits::nesting) refuse_nesting(node.origin);
  if (const auto* table = value.as_table()) {
    for (const auto& [key, member] : *table) {
      node.members.push_back(
          {std::string(key.str()), from_toml(member, key.source().begin, start, depth + 1)});
    }
    std::sort(node.members.begin(), node.members.end(), [](const auto& a, const auto& b) {
      return std::tie(a.node->origin.line, a.node->column) <
             std::tie(b.node->origin.line, b.node->column);
    });
  } else if (const auto* list = value.as_array()) {
    node.kind = Node::Kind::list;
    for (const toml::node& item : *list) {
      node.members.push_back({"", from_toml(item, item.source().begin, start, depth + 1)});
    }
  } else if (const auto* whole = value.as_integer()) {
    node.kind = Node::Kind::number;
    node.text = std::to_string(whole->get());
  } else if (const auto* real = value.as_floating_point()) {
    node.kind = Node::Kind::number;
    node.text = shortest_number(real->get());
  } else if (const auto* flag = value.as_boolean()) {
    node.kind = Node::Kind::flag;
    node.text = flag->get() ? "true" : "false";
  } else if (const auto* text = value.as_string()) {
    node.kind = Node::Kind::text;
    node.text = text->get();
  } else {
    std::ostringstream date;
    date << toml::toml_formatter(value);
    node.kind = Node::Kind::text;
    node.text = date.str();
  }
  return share(std::move(node));
}

std::string_view line_of(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return trimmed(text.substr(0, text.find('\n')));
}

std::string syntax_fix(std::string_view cause, std::string_view line) {
  if (cause.find("redefine") != std::string_view::npos) return "give each key and table once";
  if (cause.find("escape") != std::string_view::npos ||
      line.find(":\\") != std::string_view::npos) {
    return "write paths with /, or put text that has a backslash in single quotes";
  }
  const std::size_t equals = line.find('=');
  if (equals != std::string_view::npos) {
    const std::string_view value =
        trimmed(line.substr(0, line.find('#')).substr(std::min(equals + 1, line.find('#'))));
    if (value.empty()) return "give the key a value, or remove the line";
    if (value.find_first_of("\"'[{=") == std::string_view::npos && equals < 80 &&
        trimmed(line.substr(0, equals)).find(' ') == std::string_view::npos) {
      return fmt::format("put words and quantities in quotes: {} = {}",
                         printable(trimmed(line.substr(0, equals))), in_quotes(value));
    }
  }
  return fmt::format(
      "a study has [tables] of key = value, with words and quantities in quotes; "
      "mend {}",
      in_quotes(line));
}

}  // namespace

NodePtr read_toml(const TextFile& file) {
  if (file.text.size() > limits::study_bytes) {
    throw InputError(
        {file.name},
        fmt::format("the study is larger than the limit of {} MiB", limits::study_bytes >> 20U),
        "check that it is the right file");
  }
  const Origin start{file.name, 1};
  try {
    return from_toml(toml::parse(precheck_toml(file.text, start)), {1, 1}, start, 0);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    std::string_view cause = error.description();
    if (const std::size_t colon = cause.find(": "); colon != std::string_view::npos) {
      cause.remove_prefix(colon + 2);
    }
    throw InputError({file.name, line}, "not valid TOML: " + printable(cause),
                     syntax_fix(cause, line_of(file.text, line)));
  }
}

void refuse_bare_list(const Node& node, std::string_view key) {
  const std::size_t comma = node.text.find(',');
  // A comma in brackets belongs to an expression.
  if (comma == std::string::npos || node.text.find_first_of("([") < comma) return;
  Node items{.kind = Node::Kind::list};
  for (std::string_view rest = node.text; !rest.empty() && items.members.size() < 8;) {
    const std::string item(trimmed(rest.substr(0, rest.find(','))));
    const bool number = item.find_first_not_of("0123456789.e-") == std::string::npos;
    items.members.push_back(
        {"", share({number ? Node::Kind::number : Node::Kind::text, {}, item})});
    rest.remove_prefix(std::min(rest.find(','), rest.size() - 1) + 1);
  }
  Place{key, node.origin}.refuse(
      in_quotes(node.text) + " is ambiguous: it may be one value or several",
      fmt::format("write a list in brackets, as in {} or [{}]", toml_value(items),
                  toml_value(node)));
}

NodePtr read_loose_value(std::string_view text, const Origin& origin) {
  text = trimmed(text);
  const bool structured = text.find_first_of("[{\"'") == 0;
  const std::string lower = ascii_lower(text);
  if (!structured) {
    // Numbers stay as they were typed, but are marked so that they are written back bare.
    const bool plain = !text.empty() && text.size() < 16 && (text[0] != '0' || text.size() == 1) &&
                       text.find_first_not_of("0123456789") == std::string_view::npos;
    if (lower == "true" || lower == "false") return share({Node::Kind::flag, origin, lower});
    return share({plain ? Node::Kind::number : Node::Kind::text, origin, std::string(text)});
  }
  try {
    const Origin start{origin.source};
    const toml::table table = toml::parse(precheck_toml("value = " + std::string(text), start));
    if (table.size() == 1) {
      Node node = *from_toml(*table.get("value"), {}, start, 0);
      node.origin = origin;
      return share(std::move(node));
    }
  } catch (const toml::parse_error&) {
    // Refused below, as a value with something after it is.
  }
  throw InputError(origin, in_quotes(text) + " is not a TOML value",
                   "quote the words in a list or table, and the whole for the shell: "
                   "'KEY=[\"1 s\", \"2 s\"]'");
}

}  // namespace upsetmc::study
