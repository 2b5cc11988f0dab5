#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "study/remarks.hpp"
#include "study/study.hpp"

namespace upsetmc::study {

/// What was made of one point of a study, and how its values reach the files they name.
struct ReadingLog {
  std::shared_ptr<Files> files;
  std::string holder;  ///< The path of the file that holds the values.
  bool kept = true;    ///< False for the cells of a CSV file, whose own reading covers them.
  std::shared_ptr<Remarks> remarks = std::make_shared<Remarks>();  ///< Shared with those cells.

  std::vector<Reading> readings;
  std::unordered_map<std::string, std::size_t> position;  ///< In `readings`, by key.
  std::unordered_set<const Node*> visited;
  /// The proper names of the keys that were written in another letter case.
  std::unordered_map<const Node*, std::string> respelled;
  /// The CSV columns that are no key, as messages name them.
  std::map<std::string, Origin> skipped;

  /// Whether the study is read as the first release read it.
  bool as_first_release() const { return files && files->study_version() == 1; }

  void visit(const Node& node) {
    if (kept) visited.insert(&node);
  }

  void add(const Node& node, Reading reading) {
    if (!kept) return;
    visit(node);
    const auto [entry, is_new] = position.try_emplace(reading.key, readings.size());
    if (is_new) readings.emplace_back();
    readings[entry->second] = std::move(reading);
  }
};

}  // namespace upsetmc::study
