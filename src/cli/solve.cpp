#include "results/solve/solve.hpp"

#include "cli/common.hpp"
#include "models/catalog/catalog.hpp"

namespace upsetmc::cli {

Command solve_command() {
  return {
      "solve",
      "Find the value of one key that just meets a target",
      "upsetmc solve example:memory-sizes --for memory.upset_rate --target 'mttf >= 15 years'",
      {study_flag(),
       {"--for", "KEY", "The numeric key to solve for", Flag::Takes::value, true},
       {"--target", "TARGET", "Such as 'mttf >= 15 years' or 'fit <= 10' (default: run.target)"},
       set_flag(),
       format_flag(),
       table_flag(),
       details_flag()},
      [](const Arguments& arguments) {
        const Presentation presentation(arguments);
        std::vector<std::string> warnings;
        const findings::Summary found = solve::solve(
            study_source(arguments), catalog::model_kinds(), arguments.required("--for"),
            arguments.find("--target"), &warnings, presentation.summary.progress);
        for (const std::string& warning : warnings) warn(warning);
        presentation.write(found);
        return done;
      }};
}

}  // namespace upsetmc::cli
