#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "results/findings/plot.hpp"
#include "results/findings/record.hpp"
#include "results/findings/table.hpp"

namespace upsetmc::findings {

/// What is known about one case, or about a study as a whole. A plot or a table that is the same in
/// every case is shown once.
struct Findings {
  Record fields;
  std::vector<Table> tables;
  std::vector<Plot> plots;
  std::vector<std::string> notes;  ///< Whole sentences, as are the next two.
  /// What could make the answer mislead. They stand right below it.
  std::vector<std::string> cautions;
  /// Notes for the page, and for text with `--details`.
  std::vector<std::string> detail_notes;
};

/// The value that a swept key has in one case.
struct Parameter {
  std::string key;
  std::string text;
  std::optional<double> value;   ///< In the unit of `axis`; none for a choice or a name.
  Axis axis;                     ///< How to plot against this key.
  std::optional<double> number;  ///< The value for programs, in `unit`.
  std::string unit;
};

struct CaseSummary : Findings {
  std::string name;
  std::vector<Parameter> parameters;
};

using Pairs = std::vector<std::pair<std::string, std::string>>;

/// Everything that a report shows. It names no model, so every format serves every model.
struct Summary : Findings {
  std::string kind;
  std::string title;
  /// One or two sentences that answer the study's question. Every summary opens with them.
  std::string answer;
  std::optional<double> confidence;  ///< Of the intervals, if anything was simulated.
  double alpha = 0;                  ///< The chance of any false rejection that the check may have.
  Pairs understood;                  ///< The settings that all cases share, as they were read.
  std::string resolved_study;        ///< TOML, with the overrides applied.
  Pairs provenance;                  ///< Seed, version, ranks and the like; empty without a run.
  std::string partial;               ///< A sentence, when trials are missing.
  /// The fields in the table of cases, most important first.
  /// A column that is null in every case is left out.
  std::vector<Column> columns;
  std::vector<CaseSummary> cases;
  std::string verdict;  ///< Of the check of the simulation, or of `solve`.
};

}  // namespace upsetmc::findings
