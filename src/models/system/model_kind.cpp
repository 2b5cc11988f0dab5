#include "models/system/model_kind.hpp"

#include "models/system/read/read.hpp"
#include "models/system/read/tree_file.hpp"
#include "models/system/results/describe.hpp"
#include "models/system/system_case.hpp"

namespace upsetmc::system {
namespace {

std::optional<bool> read_availability(const study::Table& table, const model::Input& input) {
  const auto value = table.find("availability");
  if (!value) return std::nullopt;
  if (value->flag() && !input.settings().mission_hours) {
    value->refuse("there is no mission to take the mean over",
                  "give run.mission, such as --set run.mission=10years");
  }
  return value->flag();
}

std::shared_ptr<const Design> read_design(const study::Table& table, model::Input& input) {
  const std::optional<bool> availability = read_availability(table, input);
  const auto path = table.find("file");
  if (!path) {
    Draft draft = read_draft(table, input);
    draft.availability = availability.value_or(false);
    draft.conventions.spares_return = read_spares_return(table, false);
    return std::make_shared<const Design>(build_design(draft));
  }
  for (const std::string_view key : {"works", "subsystems", "common_causes"}) {
    if (const auto value = table.find(key)) {
      value->refuse("cannot go with system.file, which holds the whole tree", "remove one of them");
    }
  }
  return read_tree_file(table, *path, availability, input);
}

Budgets read_budgets(const study::Table& table) {
  Budgets budgets;
  if (const auto events = table.find("max_events")) {
    budgets.events = events->count(1, 1'000'000'000'000);
  }
  if (const auto states = table.find("max_states")) budgets.states = states->count(1, 2'000'000);
  if (const auto sets = table.find("max_cut_sets")) budgets.cut_sets = sets->count(0, 100'000);
  if (const auto order = table.find("max_cut_set_order")) {
    budgets.cut_set_order = static_cast<std::uint32_t>(order->count(1, 1000));
  }
  return budgets;
}

std::vector<model::Variant> read_system(model::Input& input) {
  const study::Table table = input.model().table(
      {"works", "file", "top", "components", "subsystems", "common_causes", "availability",
       "test_interval", "fit", "memory", "repaired_spare", "blocked_failures", "max_events",
       "max_states", "max_cut_sets", "max_cut_set_order"});
  auto design = read_design(table, input);
  for (const auto& [origin, message] : design->warnings) input.warn(origin, message);
  if (design->tree->availability) input.stop_at_mission();
  return {{"", make_case(std::move(design), read_budgets(table), input)}};
}

}  // namespace

model::ModelKind model_kind() {
  return {.name = "system",
          .heading = "Redundant systems and fault trees",
          .first_example = "system-tmr",
          .read = read_system,
          .conclude = conclude_system,
          .file_suffixes = {".dft", ".xml"},
          .file_key = "file",
          .measures = availability_measures()};
}

}  // namespace upsetmc::system
