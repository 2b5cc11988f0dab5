#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"
#include "models/interface/plan.hpp"
#include "results/report/report.hpp"
#include "results/summary/summarise.hpp"
#include "store/reader.hpp"

// Flags and steps that several commands share.
namespace upsetmc::cli {

Flag study_flag();
Flag set_flag();
Flag result_file_flag();
Flag format_flag();
Flag table_flag();
Flag details_flag();
Flag alpha_flag();
Flag force_flag();

void warn(const std::string& message);

/// The STUDY argument with its `--set` overrides.
study::Source study_source(const Arguments& arguments);
/// Reads a study and prints its warnings.
model::Plan read_plan(const study::Source& source);
/// The study that a result file holds, with `changes` made to each of its cases.
model::Plan stored_plan(const store::Reader& file, std::span<const std::string> changes = {});

/// How the user wants a summary: `--format`, `--table`, `--details` and `--alpha`. Checked on
/// construction, so that a slip is found before any work.
struct Presentation {
  explicit Presentation(const Arguments& arguments);

  /// Summarises, writes to standard output and returns the summary.
  findings::Summary show(const model::Plan& plan, const store::Reader* file) const;
  void write(const findings::Summary& found) const;

  report::Options report;
  summary::Options summary;
};

}  // namespace upsetmc::cli
