#include "models/system/read/tree_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/system/read/galileo.hpp"
#include "models/system/read/open_psa.hpp"

namespace upsetmc::system {
namespace {

using TreeFiles = std::vector<std::shared_ptr<const study::TextFile>>;

bool is_xml(const std::shared_ptr<const study::TextFile>& file) {
  const std::size_t first = file->text.find_first_not_of(" \t\n");
  if (first == std::string::npos) return file->path.ends_with(".xml");
  return file->text[first] == '<';
}

Draft parse_tree_files(const TreeFiles& files, const std::string& top) {
  if (!is_xml(files[0])) return parse_galileo(files[0]->text, files[0]->name);
  std::vector<XmlElement> documents;
  for (const auto& file : files) documents.push_back(parse_xml(file->text, file->name));
  return read_open_psa(documents, top);
}

Conventions galileo_conventions(const study::Table& table, const model::Input& input) {
  const bool corrected = input.study_version() > 1;
  const auto blocked = table.find("blocked_failures");
  return {.blocked_failures_wait = blocked ? blocked->choice({"wait", "drop"}) == 0 : corrected,
          .spares_return = read_spares_return(table, corrected)};
}

/// Lets the study, and so a parameter sweep, `solve` or [uncertainty], set an event's number.
void change_events(const study::Value& changes, Draft& draft) {
  for (const auto& [name, value] : changes.entries()) {
    const auto event = std::ranges::find(draft.elements, name, &Element::name);
    if (event == draft.elements.end() || event->role != Element::Role::component) {
      value.refuse("system.file has no basic event " + in_quotes(name) + " with a law of its own",
                   "name one as the table of components does");
    }
    Component& part = event->component;
    const study::Table table = value.table({"rate", "probability"});
    if (const auto probability = table.find("probability")) {
      if (part.wears()) probability->refuse("the event has no constant probability", "remove it");
      part.failed_at_start = probability->probability();
    }
    if (const auto rate = table.find("rate")) {
      if (part.rate == 0 || part.ages())
        rate->refuse("the event has no constant rate", "remove it");
      part.rate = rate->quantity(study::Dimension::rate);
    }
  }
}

}  // namespace

bool read_spares_return(const study::Table& table, bool by_default) {
  const auto value = table.find("repaired_spare");
  return value ? value->choice({"waits", "returns"}) == 1 : by_default;
}

std::shared_ptr<const Design> read_tree_file(const study::Table& table, const study::Value& path,
                                             std::optional<bool> availability,
                                             model::Input& input) {
  TreeFiles files;
  std::string key = "fault tree";
  for (const study::Value& item : path.list()) key += '\n' + files.emplace_back(item.file())->path;
  if (files.empty() || (files.size() > 1 && !std::ranges::all_of(files, is_xml))) {
    path.refuse("only an Open-PSA model may have several files",
                "name one Galileo file, or XML files");
  }
  const bool xml = is_xml(files[0]);
  const auto chosen_top = xml ? table.find("top") : std::nullopt;
  const std::string top = chosen_top ? chosen_top->text() : "";
  const Conventions conventions = xml ? Conventions{} : galileo_conventions(table, input);
  const bool if_it_recovers = !availability && xml && input.settings().mission_hours;
  key += fmt::format("\n{} {} {} {} {}", conventions.blocked_failures_wait,
                     conventions.spares_return, availability.value_or(false), if_it_recovers, top);
  const auto changes = table.find("components");
  const auto build = [&] {
    Draft draft = parse_tree_files(files, top);
    if (changes) change_events(*changes, draft);
    if (chosen_top) draft.top_origin = chosen_top->origin();
    draft.conventions = conventions;
    draft.availability = availability.value_or(false);
    Design design = build_design(draft);
    if (!if_it_recovers || !recovering_nodes(*design.tree)[design.tree->top]) return design;
    draft.availability = true;
    return build_design(draft);
  };
  return changes ? std::make_shared<const Design>(build()) : input.cached<Design>(key, build);
}

}  // namespace upsetmc::system
