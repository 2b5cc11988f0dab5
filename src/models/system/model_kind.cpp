#include "models/system/model_kind.hpp"

#include <fmt/core.h>

#include "models/system/read/galileo.hpp"
#include "models/system/read/read.hpp"
#include "models/system/system_case.hpp"

namespace upsetmc::system {
namespace {

Conventions read_conventions(const study::Table& table, const model::Input& input) {
  Conventions conventions{.blocked_failures_wait = input.study_version() > 1};
  if (const auto blocked = table.find("blocked_failures")) {
    conventions.blocked_failures_wait = blocked->choice({"wait", "drop"}) == 0;
  }
  return conventions;
}

std::shared_ptr<const Design> read_design(const study::Table& table, model::Input& input) {
  const auto path = table.find("file");
  if (!path) return std::make_shared<const Design>(build_design(read_draft(table, input)));
  for (const std::string_view key : {"works", "components", "subsystems", "common_causes"}) {
    if (const auto value = table.find(key)) {
      value->refuse("cannot go with system.file, which holds the whole tree", "remove one of them");
    }
  }
  const auto file = path->file();
  const Conventions conventions = read_conventions(table, input);
  const std::string key =
      fmt::format("fault tree {} {}", file->path, conventions.blocked_failures_wait);
  return input.cached<Design>(key, [&] {
    Draft draft = parse_galileo(file->text, file->name);
    draft.conventions = conventions;
    return build_design(draft);
  });
}

std::vector<model::Variant> read_system(model::Input& input) {
  const study::Table table =
      input.model().table({"works", "file", "components", "subsystems", "common_causes", "fit",
                           "memory", "blocked_failures", "max_events", "max_states"});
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
