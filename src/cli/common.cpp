#include "cli/common.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>

#include "base/text.hpp"
#include "cli/step_progress.hpp"
#include "models/catalog/catalog.hpp"

namespace upsetmc::cli {
namespace {

std::size_t terminal_width() {
  constexpr std::size_t narrowest = 40;
  constexpr std::size_t without_terminal = 100;
  winsize size{};
  if (const char* const columns = std::getenv("COLUMNS")) {
    size.ws_col = static_cast<unsigned short>(std::clamp(std::atoi(columns), 0, 10000));
  }
  if (size.ws_col == 0) ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
  return size.ws_col == 0 ? without_terminal : std::max<std::size_t>(size.ws_col, narrowest);
}

report::Format read_format(const Arguments& arguments) {
  const std::vector<std::string> names{"text", "json", "csv", "html"};
  const std::string name =
      arguments.find("--format").value_or(arguments.has("--table") ? "csv" : "text");
  const auto found = std::ranges::find(names, ascii_lower(name));
  if (found == names.end()) {
    throw InputError({"--format"}, in_quotes(name) + " is not a format",
                     "choose " + listed(names, "or"));
  }
  return static_cast<report::Format>(found - names.begin());
}

model::Plan with_warnings_shown(model::Plan plan) {
  for (const std::string& warning : plan.warnings()) warn(warning);
  return plan;
}

}  // namespace

Flag study_flag() {
  return {"STUDY", "FILE", "A study, example:NAME, or a fault tree or netlist", Flag::Takes::value,
          true};
}

Flag set_flag() {
  return {"--set", "KEY=VALUE", "Override a key of the study; repeatable", Flag::Takes::values};
}

Flag result_file_flag() { return {"FILE", "FILE.h5", "A result file", Flag::Takes::value, true}; }

Flag format_flag() { return {"--format", "FORMAT", "text (the default), json, csv or html"}; }
Flag table_flag() { return {"--table", "NAME", "Write one table as CSV, such as curves"}; }
Flag details_flag() {
  return {"--details", "", "Show the settings, and every column, table and note",
          Flag::Takes::nothing};
}
Flag alpha_flag() { return {"--alpha", "LEVEL", "The KS check's false-alarm rate (default 1%)"}; }
Flag force_flag() { return {"--force", "", "Replace the result file", Flag::Takes::nothing}; }

void warn(const std::string& message) {
  std::cerr << "upsetmc: warning: " + printable(message) + '\n';
}

study::Source study_source(const Arguments& arguments) {
  const std::string& name = arguments.required("STUDY");
  if (name.starts_with("example:")) return {"", name, arguments.all("--set"), {}};
  const std::filesystem::path path(name);
  if (!path.has_filename()) return {"", name, arguments.all("--set"), {}};
  return {path.parent_path(), path.filename(), arguments.all("--set"), {}};
}

model::Plan read_plan(const study::Source& source) {
  const model::ProgressReport progress = step_progress();
  model::Plan plan =
      with_warnings_shown({source, catalog::model_kinds(), {}, {.progress = progress}});
  plan.solve_samples(progress);
  return plan;
}

model::Plan stored_plan(const store::Reader& file, std::span<const std::string> changes) {
  model::Plan plan(file.source(), catalog::model_kinds(), changes, {.progress = step_progress()});
  if (plan.cases().size() != file.header().case_count) {
    throw InputError({file.path()},
                     fmt::format("it holds {} cases, but its study now gives {}",
                                 file.header().case_count, plan.cases().size()),
                     "change only values of the model, and not which cases there are");
  }
  return with_warnings_shown(std::move(plan));
}

Presentation::Presentation(const Arguments& arguments)
    : report{read_format(arguments), terminal_width(), arguments.find("--table").value_or(""),
             arguments.has("--details")} {
  if (arguments.has("--table") && report.format != report::Format::csv) {
    throw InputError({"--table"}, "it chooses a table for CSV only", "leave out --format");
  }
  summary.progress = step_progress();
  summary.plots = report.format == report::Format::html;
  summary.curves = ascii_lower(report.table) == "curves";
  if (const auto alpha = arguments.find("--alpha")) {
    summary.alpha = study::parse_quantity(*alpha, study::Dimension::number, "--alpha", {});
    // Smaller p-values than this, over many cases, are only bounded.
    constexpr double least_alpha = 1e-9;
    if (summary.alpha < least_alpha || summary.alpha >= 1) {
      throw InputError({"--alpha"}, "must be at least 1e-9 and below 1",
                       "write it like 0.01 or 1%");
    }
  }
}

findings::Summary Presentation::show(const model::Plan& plan, const store::Reader* file) const {
  findings::Summary found = summary::summarise(plan, file, summary);
  write(found);
  return found;
}

void Presentation::write(const findings::Summary& found) const {
  report::write(found, report, std::cout);
  // CSV has no place for a notice.
  if (report.format == report::Format::csv && !found.partial.empty()) warn(found.partial);
}

}  // namespace upsetmc::cli
