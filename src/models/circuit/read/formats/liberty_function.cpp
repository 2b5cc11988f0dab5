#include "models/circuit/read/formats/liberty_function.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

class FunctionReader {
 public:
  FunctionReader(std::string_view text, Formula& formula,
                 const std::function<Literal(std::string_view)>& value_of)
      : text_(text), rest_(text), formula_(formula), value_of_(value_of) {}

  Literal read() {
    const Literal value = sum();
    if (!at_end()) refuse();
    return value;
  }

 private:
  static constexpr std::size_t most_parentheses = 200;
  static constexpr std::string_view symbols = "!'^&*|+()";

  [[noreturn]] void refuse() const {
    throw UnsupportedCell("has the function " + in_quotes(text_) + ", which cannot be read");
  }

  /// A name that starts with a digit stands between escaped quotes.
  static bool is_gap(char c) { return is_blank(c) || c == '\\' || c == '"'; }
  bool at_end() {
    while (!rest_.empty() && is_gap(rest_[0])) rest_.remove_prefix(1);
    return rest_.empty();
  }
  bool at(std::string_view choices) {
    return !at_end() && choices.find(rest_[0]) != std::string_view::npos;
  }
  bool take(std::string_view choices) {
    if (!at(choices)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  Literal sum() {
    std::vector<Literal> operands{product()};
    while (take("|+")) operands.push_back(product());
    return formula_.any(operands);
  }

  Literal product() {
    std::vector<Literal> operands{exclusive_sum()};
    while (take("&*") || (!at_end() && !at("|+)"))) operands.push_back(exclusive_sum());
    return formula_.all(operands);
  }

  Literal exclusive_sum() {
    std::vector<Literal> operands{factor()};
    while (take("^")) operands.push_back(factor());
    return formula_.parity(operands);
  }

  Literal factor() {
    bool inverted = false;
    while (take("!")) inverted = !inverted;
    const Literal value = take("(") ? parenthesis() : name();
    while (take("'")) inverted = !inverted;
    return negated(value, inverted);
  }

  Literal parenthesis() {
    if (++depth_ > most_parentheses) refuse();
    const Literal value = sum();
    if (!take(")")) refuse();
    --depth_;
    return value;
  }

  Literal name() {
    const auto ends = [](char c) { return is_gap(c) || symbols.find(c) != std::string_view::npos; };
    const std::string_view word(rest_.begin(), std::find_if(rest_.begin(), rest_.end(), ends));
    if (word.empty()) refuse();
    rest_.remove_prefix(word.size());
    if (word == "0" || word == "1") return word == "1" ? Formula::high : Formula::low;
    return value_of_(word);
  }

  std::string_view text_;
  std::string_view rest_;
  Formula& formula_;
  const std::function<Literal(std::string_view)>& value_of_;
  std::size_t depth_ = 0;
};

}  // namespace

Literal add_liberty_function(std::string_view text, Formula& formula,
                             const std::function<Literal(std::string_view name)>& value_of) {
  return FunctionReader(text, formula, value_of).read();
}

}  // namespace upsetmc::circuit
