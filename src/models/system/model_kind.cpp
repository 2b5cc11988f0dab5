#include "models/system/model_kind.hpp"

#include "models/system/read/galileo.hpp"
#include "models/system/read/read.hpp"
#include "models/system/system_case.hpp"

namespace upsetmc::system {
namespace {

std::shared_ptr<const Design> read_design(const study::Table& table, model::Input& input) {
  const auto path = table.find("file");
  if (!path) return std::make_shared<const Design>(build_design(read_draft(table, input)));
  for (const std::string_view key : {"works", "components", "subsystems", "common_causes"}) {
    if (const auto value = table.find(key)) {
      value->refuse("cannot go with system.file, which holds the whole tree", "remove one of them");
    }
  }
  const auto file = path->file();
  return input.cached<Design>("fault tree " + file->path,
                              [&] { return build_design(parse_galileo(file->text, file->name)); });
}

std::vector<model::Variant> read_system(model::Input& input) {
  const study::Table table =
      input.model().table({"works", "file", "components", "subsystems", "common_causes", "fit",
                           "memory", "max_events", "max_states"});
  auto design = read_design(table, input);
  for (const auto& [origin, message] : design->warnings) input.warn(origin, message);
  Budgets budgets;
  if (const auto events = table.find("max_events")) {
    budgets.events = events->count(1, 1'000'000'000'000);
  }
  if (const auto states = table.find("max_states")) budgets.states = states->count(1, 2'000'000);
  return {{"", make_case(std::move(design), budgets, input)}};
}

}  // namespace

model::ModelKind model_kind() {
  return {.name = "system",
          .heading = "Redundant systems and fault trees",
          .first_example = "system-tmr",
          .read = read_system,
          .file_suffixes = {".dft"},
          .file_key = "file"};
}

}  // namespace upsetmc::system
