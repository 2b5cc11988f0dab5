#pragma once

#include <set>
#include <string>
#include <string_view>

#include "models/system/design.hpp"

namespace upsetmc::system {

inline constexpr std::size_t deepest_nesting = 100;

/// Turns structure expressions, which say when something works, into gates that say when it fails:
///
///     either = both { "or" both }
///     both   = term { "and" term }
///     term   = name | "(" either ")" | "atleast(" count "," list ")" | "spare(" list ")"
class Structures {
 public:
  explicit Structures(Draft& draft) : draft_(draft) {}

  /// Adds the gate `name`. An InputError names `key` at `origin`.
  void define(const std::string& name, std::string_view works, const std::string& key,
              const Origin& origin);
  /// The same for the system as a whole.
  void define_top(std::string_view works, const std::string& key, const Origin& origin);

 private:
  class Parser;

  Draft& draft_;
  /// Equal text is one gate, so that a spare(...) written twice is one set of spares.
  std::set<std::string> unnamed_;
};

}  // namespace upsetmc::system
