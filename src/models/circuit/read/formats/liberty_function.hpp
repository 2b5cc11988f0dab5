#pragma once

#include <functional>
#include <stdexcept>
#include <string_view>

#include "models/circuit/netlist/formula.hpp"

namespace upsetmc::circuit {

/// Why a library cell cannot be simulated; the text completes "cell X ...".
class UnsupportedCell : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Adds a Boolean expression in Liberty's notation to `formula`, and returns its value.
/// From the tightest: `!a` and `a'`; `^`; `&`, `*` or a space; `|` or `+`.
Literal add_liberty_function(std::string_view text, Formula& formula,
                             const std::function<Literal(std::string_view name)>& value_of);

}  // namespace upsetmc::circuit
