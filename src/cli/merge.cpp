#include "run/merge.hpp"

#include "cli/common.hpp"
#include "cli/result_output.hpp"
#include "models/catalog/catalog.hpp"

namespace upsetmc::cli {

Command merge_command() {
  return {"merge",
          "Join the shards of one run, and print the summary",
          "upsetmc merge shard-0.h5 shard-1.h5 -o whole.h5",
          {{"SHARDS", "FILE.h5", "Files written by run --shard", Flag::Takes::values, true},
           {"-o,--output", "FILE.h5", "The merged file", Flag::Takes::value, true},
           force_flag(),
           {"--allow-partial", "", "Merge even if shards are missing or unfinished",
            Flag::Takes::nothing},
           format_flag(),
           details_flag(),
           alpha_flag()},
          [](const Arguments& arguments) {
            const Presentation presentation(arguments);
            const std::string& output = arguments.required("--output");
            check_output_name(output);
            run::merge(arguments.all("SHARDS"), catalog::model_kinds(),
                       {output, arguments.has("--force"), arguments.has("--allow-partial"), warn});
            conclude(output, stored_plan(store::Reader(output)), presentation);
            return done;
          }};
}

}  // namespace upsetmc::cli
