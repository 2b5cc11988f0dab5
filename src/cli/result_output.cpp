#include "cli/result_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#include "base/text.hpp"
#include "results/findings/case_columns.hpp"
#include "store/writer.hpp"

namespace upsetmc::cli {
namespace {

struct DatumAsText {
  std::string operator()(std::monostate) const { return {}; }
  std::string operator()(const std::string& text) const { return text; }
  std::string operator()(const auto& value) const { return fmt::format("{}", value); }
};

/// Counts and flags are integers, unless a case lacks one and so needs NaN.
store::ResultColumn result_column(const findings::CaseColumn& column,
                                  const std::vector<findings::CaseSummary>& cases) {
  std::vector<findings::Datum> cells;
  cells.reserve(cases.size());
  for (const findings::CaseSummary& one : cases) {
    findings::Datum& cell = cells.emplace_back(column.cell(one));
    if (const bool* flag = std::get_if<bool>(&cell)) cell = std::uint64_t{*flag ? 1U : 0U};
  }
  const auto converted = [&](auto convert) {
    std::vector<decltype(convert(cells.front()))> values(cells.size());
    std::ranges::transform(cells, values.begin(), convert);
    return store::ResultColumn{column.name, column.unit, std::move(values)};
  };
  using Cell = const findings::Datum&;
  const auto is_text = [](Cell cell) { return std::holds_alternative<std::string>(cell); };
  const auto is_count = [](Cell cell) { return std::holds_alternative<std::uint64_t>(cell); };
  if (std::ranges::any_of(cells, is_text)) {
    return converted([](Cell cell) { return std::visit(DatumAsText(), cell); });
  }
  if (std::ranges::all_of(cells, is_count)) {
    return converted([](Cell cell) { return std::get<std::uint64_t>(cell); });
  }
  return converted([](Cell cell) { return findings::as_number(cell).value_or(std::nan("")); });
}

store::Results results_of(const findings::Summary& found, double alpha) {
  store::Results results{{}, alpha};
  for (const auto& column : findings::case_columns(found, findings::SweptNumbers::in_place)) {
    results.columns.push_back(result_column(column, found.cases));
  }
  return results;
}

bool same_text(const study::Source& one, const study::Source& other) {
  return one.path == other.path && one.overrides == other.overrides && one.files == other.files &&
         one.version == other.version;
}

}  // namespace

void check_output_name(const std::string& output) {
  static const std::map<std::string, std::string> format_by_ending{
      {".html", "html"}, {".htm", "html"},  {".pdf", "html"}, {".png", "html"},
      {".svg", "html"},  {".json", "json"}, {".csv", "csv"},  {".tsv", "csv"},
      {".xlsx", "csv"},  {".txt", "text"},  {".md", "text"}};
  const std::string cause =
      "-o names the HDF5 result file, and the summary goes to standard output";
  if (output == "-" || output == "/dev/stdout") {
    throw InputError({"-o " + output}, cause, "leave out -o, or name a file that ends in .h5");
  }
  std::filesystem::path path(output);
  const auto found = format_by_ending.find(ascii_lower(path.extension().string()));
  if (found == format_by_ending.end()) return;
  const std::string& format = found->second;
  const std::string result = path.replace_extension("h5");
  const std::string summary = path.replace_extension(format == "text" ? "txt" : format);
  throw InputError({"-o " + output}, cause,
                   fmt::format("write -o {} --format {} > {}", result, format, summary));
}

void conclude(const std::string& output, const model::Plan& plan,
              const Presentation& presentation) {
  // The trials are saved first, since a summary may take long and be killed.
  store::Destination destination(output);
  const store::Reader file(output);
  const findings::Summary found = summary::summarise(plan, &file, presentation.summary);
  // A finished file that `--resume` only reports keeps its own study, which /results must follow.
  if (file.lacks_results() && same_text(file.source(), plan.source())) {
    try {
      store::add_results(destination, results_of(found, presentation.summary.alpha));
    } catch (const InputError& error) {
      warn(std::string("/results was not added to ") + error.what());
    } catch (const RunError& error) {
      warn(std::string("the trials are saved, but /results was not added to ") + error.what());
    }
  }
  presentation.write(found);
}

}  // namespace upsetmc::cli
