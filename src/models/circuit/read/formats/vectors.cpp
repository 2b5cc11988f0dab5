#include "models/circuit/read/formats/vectors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::string_view vector_separators = ",;\"";

/// The input that each column drives; a clock's is one past the last.
using VectorColumns = std::vector<std::size_t>;

VectorColumns columns_from_header(const std::vector<std::string_view>& words, const Origin& origin,
                                  const Netlist& netlist) {
  const std::vector<std::string> names = netlist.names_of(netlist.inputs);
  std::unordered_map<std::string_view, std::size_t> left;
  for (std::size_t i = 0; i < names.size(); ++i) left.emplace(names[i], i);
  for (const Clock& clock : netlist.clocking.clocks) left.emplace(clock.name, names.size());
  VectorColumns columns;
  for (const std::string_view word : words) {
    const auto input = left.find(word);
    if (input == left.end()) {
      throw InputError(origin,
                       fmt::format("{} is neither a row of 0 and 1 nor the name of a further input",
                                   in_quotes(word)),
                       "write one 0 or 1 for each input, and start a comment with #");
    }
    columns.push_back(input->second);
    left.erase(input);
  }
  for (const std::string& name : names) {
    if (!left.contains(name)) continue;
    throw InputError(origin, "the header lacks the input " + in_quotes(name),
                     "give each input a column");
  }
  return columns;
}

VectorColumns columns_in_order(std::size_t width, const Netlist& netlist) {
  const std::size_t inputs = netlist.inputs.size();
  VectorColumns columns(inputs);
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<std::size_t> clocks;
  for (const Clock& clock : netlist.clocking.clocks) {
    if (clock.column) clocks.push_back(*clock.column);
  }
  if (width != inputs + clocks.size()) return columns;
  std::sort(clocks.begin(), clocks.end());
  for (const std::size_t column : clocks) {
    columns.insert(columns.begin() + static_cast<std::ptrdiff_t>(column), inputs);
  }
  return columns;
}

/// These would pass for comments, and their cycle would be lost without a word.
void refuse_spreadsheet_errors(std::string_view text, const std::string& file) {
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    const std::size_t place = text.find(error);
    if (place == std::string_view::npos) continue;
    const auto line =
        static_cast<std::size_t>(std::count(text.begin(), text.begin() + place, '\n'));
    throw InputError({file, line + 1}, fmt::format("{} is a spreadsheet's error", error),
                     "replace it with 0 or 1");
  }
}

bool names_an_input(std::string_view word, const Netlist& netlist) {
  return std::any_of(netlist.inputs.begin(), netlist.inputs.end(),
                     [&](const Port& port) { return netlist.names[port.wire] == word; });
}

}  // namespace

Vectors parse_vectors(std::string_view text, const std::string& file, const Netlist& netlist) {
  refuse_spreadsheet_errors(text, file);
  const std::size_t inputs = netlist.inputs.size();
  Vectors vectors{kernels::circuit::BitMatrix(inputs)};
  std::optional<VectorColumns> columns;
  std::vector<std::string_view> words;
  std::string bits;
  for (Lines lines(text); lines.advance();) {
    words.clear();
    split_words(lines.text().substr(0, lines.text().find("//")), words, vector_separators);
    bits.clear();
    for (const std::string_view word : words) bits += word;
    std::erase(bits, '_');
    if (bits.empty()) continue;
    const std::size_t stray = bits.find_first_not_of("01");
    if (!columns && stray != std::string::npos &&
        (names_an_input(words[0], netlist) || names_an_input(words.back(), netlist))) {
      columns = columns_from_header(words, {file, lines.number()}, netlist);
      continue;
    }
    if (stray != std::string::npos) {
      throw InputError({file, lines.number()},
                       in_quotes(lines.text()) + " is not a row of 0 and 1" +
                           (columns ? "" : ", nor of input names in their exact letter case"),
                       "write one 0 or 1 for each input, and start a comment with #");
    }
    if (!columns) columns = columns_in_order(bits.size(), netlist);
    if (bits.size() != columns->size()) {
      throw InputError(
          {file, lines.number()},
          fmt::format("this line has {} values, where {} are needed", bits.size(), columns->size()),
          "give one for each input: " +
              printable(listed(netlist.names_of(netlist.inputs), "and", 10)));
    }
    const std::size_t row = vectors.cycles.add_row();
    for (std::size_t i = 0; i < bits.size(); ++i) {
      if ((*columns)[i] < inputs) vectors.cycles.put(row, (*columns)[i], bits[i] == '1');
    }
  }
  if (vectors.cycles.rows() == 0) {
    throw InputError({file}, "there are no vectors", "write one line of 0 and 1 for each cycle");
  }
  vectors.had_clock_column = columns && columns->size() > inputs;
  return vectors;
}

}  // namespace upsetmc::circuit
