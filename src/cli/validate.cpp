#include <algorithm>

#include "base/text.hpp"
#include "cli/common.hpp"
#include "results/summary/ks_verdict.hpp"

namespace upsetmc::cli {
namespace {

ExitStatus validate_file(const Arguments& arguments) {
  const Presentation presentation(arguments);
  const std::vector<std::string> changes = arguments.all("--set");
  for (const std::string& change : changes) {
    if (!ascii_lower(trimmed(change)).starts_with("run.")) continue;
    throw InputError({"--set " + change}, "the [run] keys are fixed by the trials in the file",
                     "change a key of the model");
  }
  const store::Reader file(arguments.required("FILE"));
  const findings::Summary found = presentation.show(stored_plan(file, changes), &file);
  if (std::ranges::none_of(found.cases, summary::is_checked)) {
    throw InputError({file.path()},
                     "no case has both trials and an exact curve to check them against",
                     "use `upsetmc report` for this file");
  }
  return std::ranges::any_of(found.cases, summary::is_rejected) ? rejected : done;
}

}  // namespace

Command validate_command() {
  Flag changes = set_flag();
  changes.help = "Check against the model with this key changed; repeatable";
  return {"validate",
          "Check a result file against the exact curves; exit 1 if a case is rejected",
          "upsetmc validate memory-sizes.h5 --set memory.upset_rate='1.01e-5 /bit/day'",
          {result_file_flag(), changes, alpha_flag(), format_flag(), table_flag(), details_flag()},
          validate_file};
}

}  // namespace upsetmc::cli
