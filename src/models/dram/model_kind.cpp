#include "models/dram/model_kind.hpp"

#include "base/text.hpp"
#include "models/code/read/read_code.hpp"
#include "models/dram/cases.hpp"
#include "models/dram/results/conclude.hpp"

#define UPSETMC_DECODER_KEYS                                                                    \
  "preset", UPSETMC_CODE_KEYS, "correct_one_chip", "burst_length", "symbol_pins", "on_die",     \
      "fault_pins", "flip_probability", "weak_cells", "retire", "retire_limit", "retire_delay", \
      "page_size"

namespace upsetmc::dram {
namespace {

std::vector<model::Variant> read_dram(model::Input& input) {
  const study::Value value = input.model();
  const study::Table dram =
      value.table({"modules", "ranks", "chips", "device_width", "banks", "rows", "columns", "ecc",
                   "check_chips", "scrub_interval", "transient_fit", "permanent_fit", "fit_factor",
                   UPSETMC_DECODER_KEYS});
  if (!dram.find("ecc") && (dram.find("preset") || code::names_code(dram))) {
    return {{"", decoded_case(read_decoded(dram, input), input.settings(), value.origin())}};
  }
  for (const std::string_view key : study::Names{UPSETMC_DECODER_KEYS}) {
    if (const auto given = dram.find(key); given && key != "detects") {
      given->refuse("this key needs a real decoder, and `ecc` only counts errors",
                    "give `code` or `preset`, and leave out `ecc`");
    }
  }
  return {{"", counted_case(read_counted(dram, input), input.settings(), value.origin())}};
}

model::Measure rate_measure(const std::string& field, const std::string& label) {
  return {.names = {field},
          .field = field,
          .label = label,
          .unit = "FIT",
          .dimension = study::Dimension::rate,
          .per_program_unit = hours_per_fit,
          .needs_mission = true};
}

}  // namespace

model::ModelKind model_kind() {
  return {.name = "dram",
          .heading = "DRAM modules and fleets",
          .first_example = "dram-codes",
          .read = read_dram,
          .conclude = conclude_study,
          .measures = {rate_measure("sdc_fit", "rate of silent corruption"),
                       rate_measure("due_fit", "rate of detected failures"),
                       rate_measure("module_fit", "failure rate of one module")}};
}

}  // namespace upsetmc::dram
