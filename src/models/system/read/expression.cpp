#include "models/system/read/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"

namespace upsetmc::system {

class Structures::Parser {
 public:
  Parser(Structures& owner, std::string_view text, const std::string& key, const Origin& origin)
      : owner_(owner), rest_(text), key_(key), origin_(origin) {
    advance();
  }

  /// The whole text as a gate, yet to be named.
  Element whole() {
    Element term = either(0);
    if (!token_.empty()) refuse("expected and, or, or the end", "join the parts with and or or");
    return term.role == Element::Role::gate ? term : gate(GateKind::at_least, 1, {term.name});
  }

 private:
  static bool is_name_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
           c == '-' || c == '.' || static_cast<unsigned char>(c) >= 0x80;
  }

  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const {
    const std::string place =
        token_.empty() ? "at the end" : "at " + in_quotes(std::string(token_) + std::string(rest_));
    throw InputError(origin_, fmt::format("{}: {} {}", key_, cause, place), fix);
  }

  void advance() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
    auto length = static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_name_character) -
                                           rest_.begin());
    if (rest_.starts_with('\'') || rest_.starts_with('"')) length = rest_.find(rest_[0], 1) + 1;
    token_ = rest_.substr(0, std::max<std::size_t>(length, 1));
    rest_.remove_prefix(token_.size());
  }

  bool take(std::string_view word) {
    if (token_.size() != word.size() || ascii_lower(token_) != word) return false;
    advance();
    return true;
  }

  void expect(std::string_view mark) {
    if (take(mark)) return;
    refuse("expected " + in_quotes(mark), "write it as in \"v and (a or atleast(2, b, c, d))\"");
  }

  Element gate(GateKind kind, std::uint32_t threshold, std::vector<std::string> children) const {
    Element made{.origin = origin_, .role = Element::Role::gate, .refers_to = std::move(children)};
    made.kind = kind;
    made.threshold = threshold;
    return made;
  }

  /// Names a gate by its text, in one spelling whatever the spaces and brackets were.
  static Element spelled(Element made, const std::string& opening, std::string_view joint) {
    made.name = Element::unnamed + opening;
    for (const std::string& child : made.refers_to) {
      if (&child != made.refers_to.data()) made.name += joint;
      const bool plain =
          child.starts_with(Element::unnamed) || std::ranges::all_of(child, is_name_character);
      made.name += plain ? shown_name(child) : "'" + child + "'";
    }
    made.name += ')';
    return made;
  }

  /// The name by which a gate refers to the term.
  std::string stored(Element term) {
    std::string name = term.name;
    if (term.role == Element::Role::gate && owner_.unnamed_.insert(name).second) {
      owner_.draft_.elements.push_back(std::move(term));
    }
    return name;
  }

  Element either(std::size_t depth) {
    Element first = both(depth);
    if (!take("or")) return first;
    std::vector<std::string> children{stored(std::move(first))};
    do {
      children.push_back(stored(both(depth)));
    } while (take("or"));
    return spelled(gate(GateKind::at_least, Element::all, std::move(children)), "(", " or ");
  }

  Element both(std::size_t depth) {
    Element first = term(depth);
    if (!take("and")) return first;
    std::vector<std::string> children{stored(std::move(first))};
    do {
      children.push_back(stored(term(depth)));
    } while (take("and"));
    return spelled(gate(GateKind::at_least, 1, std::move(children)), "(", " and ");
  }

  std::vector<std::string> list(std::size_t depth) {
    std::vector<std::string> children;
    do {
      children.push_back(stored(either(depth + 1)));
    } while (take(","));
    expect(")");
    return children;
  }

  Element at_least(std::size_t depth) {
    std::uint32_t needed = 0;
    const char* const end = token_.data() + token_.size();
    if (std::from_chars(token_.data(), end, needed).ptr != end || needed == 0) {
      refuse("expected a whole number from 1", "write atleast(2, a, b, c)");
    }
    advance();
    expect(",");
    std::vector<std::string> children = list(depth);
    const auto count = static_cast<std::uint32_t>(children.size());
    if (needed > count) {
      throw InputError(origin_, fmt::format("{}: atleast asks for {} of {}", key_, needed, count),
                       "lower the number or list more");
    }
    if (std::set<std::string>(children.begin(), children.end()).size() < count) {
      throw InputError(origin_, key_ + ": an atleast lists the same part twice", "list it once");
    }
    return spelled(gate(GateKind::at_least, count - needed + 1, std::move(children)),
                   fmt::format("atleast({}, ", needed), ", ");
  }

  /// A gate, or else an element that holds only the name referred to.
  Element term(std::size_t depth) {
    if (depth > deepest_nesting) {
      refuse(fmt::format("more than {} levels of brackets", deepest_nesting),
             "name the inner parts in [system.subsystems]");
    }
    if (take("(")) {
      Element inner = either(depth + 1);
      expect(")");
      return inner;
    }
    const std::string word = ascii_lower(token_);
    if (word == "not" || word == "!") {
      refuse("there is no negation", "say what must work, with and, or, atleast and spare");
    }
    const bool quoted = word.size() > 2 && !is_name_character(word[0]) &&
                        word.find(Element::unnamed) == std::string::npos;
    if (!quoted && (word.empty() || !is_name_character(word[0]) || word == "and" || word == "or")) {
      refuse("expected a name",
             "write it as in \"v and (a or b)\"; put an unusual name in 'quotes'");
    }
    Element named{.name = std::string(quoted ? token_.substr(1, token_.size() - 2) : token_)};
    advance();
    if (!take("(")) return named;
    if (word == "atleast") return at_least(depth);
    if (word == "spare") return spelled(gate(GateKind::spare, 1, list(depth)), "spare(", ", ");
    throw InputError(origin_, fmt::format("{}: {} is not a function", key_, in_quotes(named.name)),
                     "use atleast(2, a, b, c) or spare(a, b), or put and or or before the bracket");
  }

  Structures& owner_;
  std::string_view token_;
  std::string_view rest_;
  const std::string& key_;
  const Origin& origin_;
};

void Structures::define(const std::string& name, std::string_view works, const std::string& key,
                        const Origin& origin) {
  Element gate = Parser(*this, works, key, origin).whole();
  gate.name = name;
  draft_.elements.push_back(std::move(gate));
}

void Structures::define_top(std::string_view works, const std::string& key, const Origin& origin) {
  draft_.top = Element::unnamed + std::string("works");
  draft_.top_origin = origin;
  define(draft_.top, works, key, origin);
}

}  // namespace upsetmc::system
