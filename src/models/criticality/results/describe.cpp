#include "models/criticality/results/describe.hpp"

#include <algorithm>

namespace upsetmc::criticality {

findings::Datum as_datum(const std::optional<WideFloat>& value) {
  if (!value || std::isinf(value->value())) return {};
  return value->value();
}

findings::Plot plot_columns(const findings::Table& table, study::Names keys, findings::Axis y,
                            std::string title, std::string caption) {
  const auto column = [&](std::string_view key) {
    return static_cast<std::size_t>(std::ranges::find(table.columns, key, &findings::Column::key) -
                                    table.columns.begin());
  };
  const auto rows = std::span(table.rows).first(std::min(table.rows.size(), table.rows_shown));
  findings::Plot plot{std::move(title), std::move(caption), {"Component"}, std::move(y)};
  for (const auto& row : rows) {
    plot.x.categories.push_back(std::get<std::string>(row.at(column("component"))));
  }
  using Mark = findings::Series::Mark;
  for (const std::string_view key : keys) {
    findings::Series series{table.columns.at(column(key)).heading,
                            plot.y.logarithmic ? Mark::points : Mark::bars, plot.series.size()};
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::optional<double> value = findings::as_number(rows[i][column(key)]);
      if (!value || (plot.y.logarithmic && *value == 0)) continue;
      series.x.push_back(static_cast<double>(i));
      series.y.push_back(*value);
    }
    if (!series.x.empty()) plot.series.push_back(std::move(series));
  }
  return plot;
}

}  // namespace upsetmc::criticality
