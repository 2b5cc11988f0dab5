#include "models/interface/changed_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "study/key_path.hpp"

namespace upsetmc::model {
namespace {

std::string_view key_of(const StudyChange& change) {
  return trimmed(std::string_view(change.text).substr(0, study::find_unquoted(change.text, '=')));
}

/// The included study takes each change for a flag, and names that in its complaint.
void blame_change(const InputError& error, std::span<const StudyChange> changes) {
  const std::string_view message = error.what();
  // Of two changes to one key, the later holds.
  for (std::size_t index = changes.size(); index-- > 0;) {
    const StudyChange& change = changes[index];
    const bool has_key = change.text.find('=') != std::string::npos;
    const std::string flag = has_key ? "--set " + printable(key_of(change)) + ": " : "--set: ";
    if (!message.starts_with(flag)) continue;
    const auto* mismatch = dynamic_cast<const study::WrongDimension*>(&error);
    // `solve` learns a key's dimension from this error.
    if (mismatch != nullptr && change.source.text() != change.text) {
      change.source.quantity(mismatch->wanted);
    }
    change.source.refuse(std::string(message.substr(flag.size())), "");
  }
}

bool is_used(const StudyChange& change, const IncludedStudy& included) {
  const std::string_view value =
      std::string_view(change.text).substr(study::find_unquoted(change.text, '=') + 1);
  if (ascii_lower(trimmed(value)) == "unset") return true;
  const std::string key =
      ascii_lower(study::dotted(study::read_key_path(key_of(change), change.source.origin())));
  // The including study's [run] is the one that counts.
  return key.starts_with(included.kind) &&
         std::ranges::any_of(included.readings, [&](const study::Reading& reading) {
           return (ascii_lower(reading.key) + ".").starts_with(key + ".");
         });
}

}  // namespace

void add_listed_changes(const study::Table& table, std::vector<StudyChange>& changes) {
  const auto listed = table.find("set");
  if (!listed) return;
  for (const study::Value& change : listed->list()) changes.push_back({change.text(), change});
}

IncludedStudy include_changed(Input& input, const study::Value& path,
                              std::span<const StudyChange> changes) {
  std::vector<std::string> overrides;
  for (const StudyChange& change : changes) overrides.push_back(change.text);
  IncludedStudy included;
  try {
    included = input.include(path, overrides);
  } catch (const InputError& error) {
    blame_change(error, changes);
    throw;
  }
  for (const StudyChange& change : changes) {
    if (is_used(change, included)) continue;
    input.warn(change.source.origin(),
               fmt::format("{} has no effect in one case or more, where {} does not use {}",
                           printable(change.source.key()), in_quotes(path.file()->name),
                           printable(key_of(change))));
  }
  return included;
}

}  // namespace upsetmc::model
