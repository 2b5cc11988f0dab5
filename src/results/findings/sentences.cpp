#include "results/findings/sentences.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "results/findings/name.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::findings {

std::string extremes(const Summary& summary, const std::string& field, Style style,
                     const std::string& unit) {
  struct Extreme {
    const CaseSummary* owner = nullptr;
    Known known;
    double value = 0;

    /// Cases that saw nothing differ only in their bounds.
    std::pair<double, double> order() const {
      return {value, known.exact ? value : known.high.value_or(value)};
    }
  };
  Extreme least;
  Extreme most;
  std::size_t count = 0;
  for (const CaseSummary& one : summary.cases) {
    const Known found = known(one.fields, field);
    const std::optional<double> value = found.best();
    if (!value || std::isnan(*value)) continue;
    const Extreme here{&one, found, *value};
    if (count++ == 0) least = most = here;
    if (here.order() < least.order()) least = here;
    if (here.order() > most.order()) most = here;
  }
  if (count == 0) return {};

  const auto text = [&](const Extreme& extreme) {
    if (std::isinf(extreme.value) && !extreme.known.low) return std::string("infinity");
    return (extreme.known.exact ? shown(extreme.value, style) : in_cell(extreme.known, style)) +
           (unit.empty() ? "" : " " + unit);
  };
  const std::size_t unknown = summary.cases.size() - count;
  const std::string rest =
      unknown == 0 ? "."
                   : fmt::format("; it is not known for {} of the {} cases.",
                                 readable_count(unknown), readable_count(summary.cases.size()));
  if (count == 1)
    return fmt::format(" is {} for {}{}", text(most), case_in_words(*most.owner), rest);
  if (text(least) == text(most)) {
    return fmt::format(" is {}{}{}", text(most), unknown == 0 ? " in every case" : "", rest);
  }
  return fmt::format(" runs from {} for {} to {} for {}{}", text(least),
                     case_in_words(*least.owner), text(most), case_in_words(*most.owner), rest);
}

std::string joined(const std::vector<std::string>& sentences) {
  std::string paragraph;
  for (const std::string& sentence : sentences) {
    if (!paragraph.empty() && !sentence.empty()) paragraph += ' ';
    paragraph += sentence;
  }
  return paragraph;
}

}  // namespace upsetmc::findings
