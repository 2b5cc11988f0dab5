#include "models/system/read/galileo.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <optional>
#include <span>

#include "base/text.hpp"

namespace upsetmc::system {
namespace {

struct Word {
  std::string_view text;
  Origin origin;
  bool quoted = false;

  bool is(std::string_view keyword) const { return !quoted && ascii_lower(text) == keyword; }
};
using Words = std::span<const Word>;

/// Cuts a file into statements of words, quoted names and equals signs.
class Statements {
 public:
  Statements(std::string_view text, const std::string& file) : rest_(text), origin_{file, 1} {}

  /// Empty at the end of the file.
  std::vector<Word> next() {
    std::vector<Word> words;
    for (skip_blanks(); !rest_.empty(); skip_blanks()) {
      if (rest_[0] != ';') {
        words.push_back(word());
        continue;
      }
      skip(1);
      if (!words.empty()) return words;
    }
    if (words.empty()) return words;
    throw InputError(words.back().origin, "the file ends in the middle of a statement",
                     "end it with ; if nothing was cut off");
  }

 private:
  void skip(std::size_t length) {
    const std::string_view skipped = rest_.substr(0, length);
    origin_.line += static_cast<std::size_t>(std::ranges::count(skipped, '\n'));
    rest_.remove_prefix(skipped.size());
  }

  void skip_blanks() {
    for (;;) {
      skip(rest_.find_first_not_of(" \t\r\n\f\v"));
      if (rest_.starts_with("//")) {
        skip(rest_.find('\n'));
      } else if (rest_.starts_with("/*")) {
        const std::size_t end = rest_.find("*/", 2);
        if (end == std::string_view::npos) {
          throw InputError(origin_, "this comment never ends", "close it with */");
        }
        skip(end + 2);
      } else {
        return;
      }
    }
  }

  Word word() {
    Word found{rest_.substr(0, 1), origin_, rest_[0] == '"'};
    if (found.quoted) {
      const std::size_t end = rest_.find_first_of("\"\n", 1);
      if (end == std::string_view::npos || rest_[end] != '"' || end == 1) {
        throw InputError(origin_, "a quoted name is empty or does not end on its line",
                         "write it as \"name\"");
      }
      found.text = rest_.substr(1, end - 1);
    } else if (rest_[0] != '=') {
      found.text = rest_.substr(0, rest_.find_first_of(" \t\r\n\f\v;=\""));
      found.text = found.text.substr(0, std::min(found.text.find("//"), found.text.find("/*")));
    }
    if (found.text.find(Element::unnamed) != std::string_view::npos) {
      throw InputError(origin_, "this line holds a NUL character", "remove it");
    }
    skip(found.text.size() + (found.quoted ? 2 : 0));
    return found;
  }

  std::string_view rest_;
  Origin origin_;
};

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  Number value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

enum class Range { any, positive, probability, count };

/// The value of `words`, which start with: key = value.
double attribute_value(Words words, Range range) {
  const std::string key = printable(words[0].text);
  if (words.size() < 3 || !words[1].is("=")) {
    throw InputError(words[0].origin, key + " has no value", "write " + key + "=0.5");
  }
  const std::string_view text = words[2].text;
  const double value =
      whole_text_as<double>(text.substr(text.starts_with('+') ? 1 : 0)).value_or(NAN);
  if (range == Range::count &&
      !(value >= 0 && value <= most_phases && value == std::floor(value))) {
    throw InputError(words[2].origin, fmt::format("{} is {}", key, in_quotes(text)),
                     "write a whole number up to " + readable_count(most_phases));
  }
  const bool probability = range == Range::probability;
  if (!std::isfinite(value) || (value < 0 && range != Range::any) || (probability && value > 1)) {
    throw InputError(words[2].origin,
                     fmt::format("{} is {}, which is not a number{}", key, in_quotes(text),
                                 range == Range::any ? ""
                                 : probability       ? " from 0 to 1"
                                                     : " from 0 up"),
                     "write a plain number with a decimal point, such as 0.5 or 1e-6");
  }
  return value + 0.0;  // Turns -0 into 0.
}

using Attributes = std::map<std::string_view, double>;

Attributes attributes_in(Words words) {
  using enum Range;
  static const std::map<std::string_view, Range> known{
      {"lambda", positive}, {"dorm", positive},  {"prob", probability}, {"repair", positive},
      {"phases", count},    {"interval", count}, {"res", probability},  {"repl", count},
      {"rate", positive},   {"shape", positive}, {"mean", any},         {"stddev", positive}};
  Attributes given;
  for (; !words.empty(); words = words.subspan(3)) {
    const Word& key = words[0];
    if (words.size() < 2 || !words[1].is("=")) {
      throw InputError(key.origin, "expected an attribute but found " + in_quotes(key.text),
                       "write key=value, or add the ; that is missing before it");
    }
    const auto attribute = known.find(ascii_lower(key.text));
    if (attribute == known.end() || key.quoted) {
      throw InputError(
          key.origin, "the attribute " + in_quotes(key.text) + " is not supported",
          "use lambda, prob, dorm, repair, phases, interval, res, rate, shape, mean or stddev");
    }
    if (!given.emplace(attribute->first, attribute_value(words, attribute->second)).second) {
      throw InputError(key.origin, in_quotes(key.text) + " is given twice", "remove one");
    }
  }
  return given;
}

void read_attributes(Words words, Element& event) {
  const Attributes given = attributes_in(words);
  const auto get = [&](std::string_view key, double fallback) {
    const auto found = given.find(key);
    return found == given.end() ? fallback : found->second;
  };
  const auto require = [&](bool holds, const char* cause, const char* fix) {
    if (!holds) throw InputError(event.origin, in_quotes(event.name) + cause, fix);
  };
  require(
      given.count("lambda") + given.count("prob") + given.count("shape") + given.count("mean") == 1,
      " needs one of lambda and prob, or else shape or mean",
      "give one of a failure rate, a probability of being failed from the start, a Weibull law and "
      "a log-normal law");
  require(given.contains("shape") == given.contains("rate"), " has only one of shape and rate",
          "give both for a Weibull law, or lambda for a constant rate");
  require(given.contains("mean") == given.contains("stddev"), " has only one of mean and stddev",
          "give both for a log-normal law");
  require(get("phases", 1) > 0, " has no phases", "give phases=1 or more");
  require(given.contains("lambda") || (get("phases", 1) == 1 && get("res", 0) == 0),
          " has phases or res without lambda", "remove them, or give lambda");
  require(get("phases", 1) == 1 || get("res", 0) == 0, " has both phases and res", "remove one");
  require(get("repl", 1) == 1, " has a repl other than 1, which is not supported",
          "write out each copy as an event");

  Component& part = event.component;
  part.rate = get("lambda", 0) * (1 - get("res", 0));
  part.dormancy = get("dorm", 1);
  part.failed_at_start = get("prob", 0);
  part.repair_rate = get("repair", 0);
  part.phases = static_cast<std::uint32_t>(get("phases", 1));
  if (get("interval", 0) > 0) part.noticed_phase = static_cast<std::uint32_t>(get("interval", 0));
  if (given.contains("shape"))
    part.ageing = {Ageing::Law::weibull, get("shape", 1), get("rate", 1)};
  if (given.contains("mean")) {
    part.ageing = {Ageing::Law::lognormal, get("stddev", 1), std::exp(get("mean", 0))};
  }
}

/// Reads "insp3" and "2insp4"; false for any other word.
bool read_inspection(const Word& type, Element& element) {
  const std::string word = ascii_lower(type.text);
  const std::size_t at = word.find("insp");
  if (at == std::string::npos) return false;
  const auto stages = at == 0 ? 0U : whole_text_as<std::uint32_t>(word.substr(0, at));
  const auto number = whole_text_as<double>(word.substr(at + 4));
  if (!stages || !number) return false;
  if (*stages > most_phases || *number == 0 || !is_usable_rate(*number)) {
    throw InputError(type.origin, "the inspection " + in_quotes(type.text) + " is out of range",
                     "write inspT or KinspR, with K up to 1,000, and T or R from 1e-30 to 1e30");
  }
  element.role = Element::Role::inspection;
  element.inspection = *stages == 0 ? Inspection{.first_hours = *number, .period_hours = *number}
                                    : Inspection{.stages = *stages, .stage_rate = *number};
  element.inspection.restores_all = true;
  return true;
}

/// Reads "2of3" and "vot2"; false for any other word.
bool read_vote(const Word& type, Element& gate) {
  const std::string word = ascii_lower(type.text);
  const std::size_t of = word.find("of");
  std::optional<std::uint32_t> needed;
  std::optional<std::size_t> count = gate.refers_to.size();
  if (word.starts_with("vot")) {
    needed = whole_text_as<std::uint32_t>(word.substr(3));
  } else if (of != std::string::npos) {
    needed = whole_text_as<std::uint32_t>(word.substr(0, of));
    count = whole_text_as<std::size_t>(word.substr(of + 2));
  }
  if (!needed || !count) return false;
  if (*needed == 0 || *needed > *count || *count != gate.refers_to.size()) {
    throw InputError(gate.origin,
                     fmt::format("{} is {} but has {} children", in_quotes(gate.name), word,
                                 gate.refers_to.size()),
                     "write KofN, with N the number of children and K from 1 to N");
  }
  gate.threshold = *needed;
  return true;
}

void read_gate_type(const Word& type, Element& gate) {
  constexpr std::array<std::pair<std::string_view, GateKind>, 16> kinds{
      {{"and", GateKind::at_least},
       {"or", GateKind::at_least},
       {"pand", GateKind::priority_and},
       {"pand-incl", GateKind::priority_and},
       {"pand-excl", GateKind::priority_and},
       {"pand<", GateKind::priority_and},
       {"por", GateKind::priority_or},
       {"por-incl", GateKind::priority_or},
       {"por-excl", GateKind::priority_or},
       {"por<", GateKind::priority_or},
       {"spare", GateKind::spare},
       {"csp", GateKind::spare},
       {"wsp", GateKind::spare},
       {"hsp", GateKind::spare},
       {"seq", GateKind::sequence},
       {"mutex", GateKind::exclusion}}};
  if (type.is("fdep") || type.is("pdep")) {
    gate.role = Element::Role::dependency;
    return;
  }
  if (type.is("and")) gate.threshold = Element::all;
  for (const auto& [word, kind] : kinds) {
    if (!type.is(word)) continue;
    gate.kind = kind;
    return;
  }
  if (!type.quoted && (read_vote(type, gate) || read_inspection(type, gate))) return;
  throw InputError(
      type.origin,
      fmt::format(fmt::runtime(type.quoted ? "expected a gate type but found the name {}"
                                           : "the gate type {} is not supported"),
                  in_quotes(type.text)),
      "use and, or, 2of3, vot2, pand, por, csp, wsp, hsp, fdep, pdep, seq, mutex or insp");
}

Element read_element(Words words) {
  Element element{.name = std::string(words[0].text), .origin = words[0].origin};
  if (words[0].is("param")) {
    throw InputError(element.origin, "\"param\" is not supported", "write numbers in its place");
  }
  if (words.size() < 2 || words[0].is("=")) {
    throw InputError(element.origin, in_quotes(element.name) + " is not a whole statement",
                     "write \"G\" and \"A\" \"B\"; or \"A\" lambda=1e-6;");
  }
  const Word& type = words[1];
  Words children = words.subspan(2);
  if (type.is("pdep")) {
    element.probability = attribute_value(words.subspan(1), Range::probability);
    children = words.subspan(4);
  } else if (children.empty() || !children[0].is("=")) {
    element.strict = type.text.ends_with('<') || ascii_lower(type.text).ends_with("-excl");
  } else if (type.text.ends_with('<')) {
    children = children.subspan(1);
  } else {
    read_attributes(words.subspan(1), element);
    return element;
  }
  element.role = Element::Role::gate;
  for (const Word& child : children) element.refers_to.emplace_back(child.text);
  // A missing semicolon shows as a keyword among the children, and is best told before their count.
  const auto stray = std::ranges::find_if(children, [](const Word& word) {
    return word.is("lambda") || word.is("prob") || word.is("and") || word.is("or");
  });
  if (stray != children.end()) {
    throw InputError(stray->origin,
                     fmt::format("{} stands among the children of {}", in_quotes(stray->text),
                                 in_quotes(element.name)),
                     "end the statement before it with ; or put a name in quotes");
  }
  read_gate_type(type, element);
  if (children.size() < (element.role == Element::Role::dependency ? 2 : 1)) {
    throw InputError(element.origin, in_quotes(element.name) + " has too few children",
                     "list them after the type; a dependency has a trigger, then its dependents");
  }
  return element;
}

}  // namespace

Draft parse_galileo(std::string_view text, const std::string& file) {
  Draft draft;
  Statements statements(text, file);
  for (std::vector<Word> words = statements.next(); !words.empty(); words = statements.next()) {
    if (!words[0].is("toplevel")) {
      draft.elements.push_back(read_element(words));
      continue;
    }
    if (words.size() != 2 || !draft.top.empty()) {
      throw InputError(words[0].origin, "a tree has one toplevel, which names one event",
                       "write toplevel \"System\"; once");
    }
    draft.top = words[1].text;
    draft.top_origin = words[1].origin;
  }
  if (draft.top.empty()) {
    throw InputError({file, 1}, "there is no toplevel", "start with toplevel \"System\";");
  }
  return draft;
}

}  // namespace upsetmc::system
