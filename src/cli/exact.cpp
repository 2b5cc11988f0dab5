#include "cli/common.hpp"

namespace upsetmc::cli {

Command exact_command() {
  return {"exact",
          "Solve a study in closed form, with no simulation and no file",
          "upsetmc exact example:memory-sizes --set memory.size=2GiB",
          {study_flag(), set_flag(), format_flag(), table_flag(), details_flag()},
          [](const Arguments& arguments) {
            const Presentation presentation(arguments);
            presentation.show(read_plan(study_source(arguments)), nullptr);
            return done;
          }};
}

}  // namespace upsetmc::cli
