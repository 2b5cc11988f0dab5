#include "results/summary/partial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::summary {

std::string partial_notice(const store::Reader& file, const model::Plan& plan) {
  const store::Header& header = file.header();
  if (!plan.model_kind().simulates() || (header.complete != 0 && header.shard_count == 1))
    return "";
  double done = 0;
  double wanted = 0;
  for (std::size_t index = 0; index < plan.cases().size(); ++index) {
    const model::PlannedCase& planned = plan.cases()[index];
    if (index >= plan.nominal_cases().size() && !planned.model->simulation()) continue;
    if (const auto progress = file.progress(index)) done += static_cast<double>(progress->trials);
    wanted += static_cast<double>(planned.settings.trials);
  }
  const std::string shard =
      header.shard_count == 1
          ? ""
          : fmt::format(" shard {}/{},", header.shard_index, header.shard_count);
  return fmt::format("This file is partial: it holds{} {}% of the study's trials. {}", shard,
                     readable_number(100 * done / wanted, 3),
                     header.complete == 0 ? "`upsetmc run` with --resume goes on with it."
                                          : "`upsetmc merge` joins the shards.");
}

bool may_lean_short(const store::Header& header, const model::CaseOutcome& outcome) {
  const std::uint64_t trials = outcome.tally->trials;
  if (header.complete != 0 || trials == outcome.settings.trials) return false;
  return 5 * static_cast<double>(header.ranks * header.threads) >
         std::sqrt(static_cast<double>(trials));
}

void withhold_confidence(findings::Findings& out) {
  static constexpr std::array endings{".std_error", ".low", ".high", ".relative_error", ".p_value"};
  for (const findings::Record::Field& field : out.fields.fields()) {
    const auto ends_key = [&](const char* ending) { return field.key.ends_with(ending); };
    if (std::ranges::any_of(endings, ends_key)) out.fields.set(field.key, {});
  }
  out.cautions.emplace_back(
      "So few trials were finished when the run stopped that they lean towards short lives; there "
      "are no intervals and no KS check until it is resumed.");
}

}  // namespace upsetmc::summary
