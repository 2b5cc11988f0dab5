#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "study/number.hpp"

namespace upsetmc::study {

struct Node;
using NodePtr = std::shared_ptr<const Node>;

/// A value of a study. Nodes never change, so the points of a sweep share all that they can.
struct Node {
  enum class Kind { text, number, flag, list, table };
  struct Member {
    std::string name;  ///< As written; empty in a list.
    NodePtr node;
  };

  Kind kind = Kind::table;
  Origin origin;
  std::string text;             ///< Of any single value, so numbers and text are read one way.
  std::vector<Member> members;  ///< In the order written.
  std::size_t column = 0;
  DecimalMark mark = DecimalMark::unknown;
  bool from_range = false;  ///< A point of a range, which a whole-number key may round.

  bool is_single() const { return kind != Kind::list && kind != Kind::table; }
};

inline NodePtr share(Node node) { return std::make_shared<const Node>(std::move(node)); }

inline bool same_letters(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a == b || ascii_lower(a) == ascii_lower(b));
}

/// Lower case without spaces, hyphens and underscores: how choices and CSV headings are compared.
inline std::string letters_only(std::string_view text) {
  std::string letters = ascii_lower(text);
  std::erase_if(letters,
                [](char c) { return c == ' ' || c == '-' || c == '_' || c == '\t' || c == '\n'; });
  return letters;
}

}  // namespace upsetmc::study
