#include "cli/common.hpp"

namespace upsetmc::cli {

Command report_command() {
  return {"report",
          "Summarise a result file",
          "upsetmc report memory-sizes.h5 --format html > memory-sizes.html",
          {result_file_flag(), format_flag(), table_flag(), details_flag(), alpha_flag()},
          [](const Arguments& arguments) {
            const Presentation presentation(arguments);
            const store::Reader file(arguments.required("FILE"));
            presentation.show(stored_plan(file), &file);
            return done;
          }};
}

}  // namespace upsetmc::cli
