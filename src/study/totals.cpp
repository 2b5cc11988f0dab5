#include "study/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>

#include "study/measure.hpp"

namespace upsetmc::study {
namespace {

/// The words of a label in lower case, each between spaces, without a remark in brackets.
std::string label_words(std::string_view label) {
  std::string words = " ";
  for (const char c : ascii_lower(label.substr(0, label.find('(')))) {
    const bool parts_words = std::string_view(" :*=-_.").find(c) != std::string_view::npos;
    if (!parts_words || words.back() != ' ') words += parts_words ? ' ' : c;
  }
  return words.back() == ' ' ? words : words + ' ';
}

bool is_one_of(std::string_view label, std::string_view phrases) {
  return phrases.find("|" + label_words(label) + "|") != std::string_view::npos;
}

/// These may also be names, as of an adder, but hardly in the last row.
bool is_summary_label(std::string_view label) {
  return is_one_of(label, "| sum | all | overall | average | avg | mean | weighted average |");
}

/// As in "Heap total" and "All regions", but also in "Total dose monitor".
bool mentions_total(std::string_view label) {
  const std::string words = label_words(label);
  constexpr std::array signs{" total ", " totals ", " subtotal ", " sum ", " all ", " overall "};
  return std::ranges::any_of(
      signs, [&](const char* sign) { return words.find(sign) != std::string::npos; });
}

std::optional<double> number_in(const Node& cell) {
  if (cell.text.find_first_of("0123456789.,") != 0) return std::nullopt;
  try {
    return read_measure(cell.text, {}, cell.mark, {"", cell.origin}).value;
  } catch (const InputError&) {
    return std::nullopt;  // The model's reader says what is wrong with the cell.
  }
}

/// The sum of each column, over a stretch of rows that only grows.
class ColumnSums {
 public:
  explicit ColumnSums(std::size_t first_row = 0) : next_(first_row) {}

  /// How many cells of `row` are the sum of two or more of `above`, to the three figures that a
  /// sheet may have been rounded to.
  std::size_t count_in(const Node& row, std::span<const NodePtr> above) {
    for (; next_ < above.size(); ++next_) {
      for (const auto& [name, cell] : above[next_]->members) {
        const auto number = number_in(*cell);
        if (number.value_or(0) == 0) continue;
        sums_[name].first += *number;
        ++sums_[name].second;
      }
    }
    return static_cast<std::size_t>(
        std::ranges::count_if(row.members, [&](const Node::Member& cell) {
          const auto& [sum, terms] = sums_[cell.name];
          return terms > 1 && std::abs(number_in(*cell.node).value_or(0) - sum) <= 5e-3 * sum;
        }));
  }

 private:
  std::size_t next_;
  std::map<std::string, std::pair<double, std::size_t>> sums_;
};

std::string kept_row_warning(std::string_view doubt) {
  return fmt::format(
      "{}, but is read as data; remove it if it is a total, or else name the table as "
      "{{ csv = \"PATH\", keep_totals = true }}",
      doubt);
}

}  // namespace

bool is_total_label(std::string_view label) {
  return is_one_of(label,
                   "| total | totals | grand total | subtotal | sub total | sum total | Σ | ∑ "
                   "| gesamt | summe | gesamtsumme | gesamtergebnis | somme | total général "
                   "| totale | totaal | suma | Итого | 合計 | 合计 | 总计 |");
}

void pass_over_totals(std::span<const std::string> labels, CsvTable& table) {
  const auto unlabelled = std::ranges::count(labels, "");
  std::vector<NodePtr> data;
  ColumnSums whole;
  ColumnSums section;
  // An adder may have a row for each of its sum bits.
  int name_warnings_left = 5;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const std::string& label = labels[i];
    const Node& row = *table.rows[i];
    const bool last = i + 1 == labels.size();
    const bool summary = !label.empty() && is_summary_label(label);
    const bool doubtful =
        label.empty() ? last && unlabelled == 1 : summary || mentions_total(label);
    const bool by_name = (!label.empty() && is_total_label(label)) || (summary && last && i > 1);
    const bool by_value =
        !by_name && doubtful && (whole.count_in(row, data) > 0 || section.count_in(row, data) > 0);
    if (!by_name && !by_value) {
      if (last && whole.count_in(row, data) >= (label.empty() ? row.members.size() : 1)) {
        table.warnings.emplace_back(row.origin,
                                    kept_row_warning("the last row equals the sum of the others"));
      } else if (name_warnings_left > 0 && mentions_total(label)) {
        --name_warnings_left;
        table.warnings.emplace_back(
            row.origin, kept_row_warning("the row " + in_quotes(label) + " is named like a total"));
      }
      data.push_back(table.rows[i]);
      continue;
    }
    section = ColumnSums(data.size());
    table.has_totals = true;
    table.warnings.emplace_back(
        row.origin, fmt::format("the {} {}, and is passed over; to read it as data, "
                                "name the table as {{ csv = \"PATH\", keep_totals = true }}",
                                label.empty() ? "last row" : "row " + in_quotes(label),
                                by_name ? "is named like a total" : "sums up other rows"));
  }
  table.rows = std::move(data);
}

}  // namespace upsetmc::study
