#pragma once

#include <span>
#include <string>

#include "results/findings/summary.hpp"

namespace upsetmc::findings {

/// "128 MiB, mixed". A bare number says too little, so it gets its key: "corrects 2".
inline std::string name_of(std::span<const Parameter> parameters) {
  std::string name;
  for (const Parameter& parameter : parameters) {
    if (parameter.text.empty()) continue;
    if (!name.empty()) name += ", ";
    if (parameter.text.find_first_not_of("0123456789.,e+-") == std::string::npos) {
      name += parameter.key.substr(parameter.key.rfind('.') + 1) + " ";
    }
    name += parameter.text;
  }
  return name;
}

/// A case's name for a sentence. A single swept value gets its key: "scrub_interval 10 s".
inline std::string case_in_words(const CaseSummary& one) {
  if (one.parameters.size() != 1 || one.name != one.parameters.front().text) {
    return one.name.find(',') == std::string::npos ? one.name : "\"" + one.name + "\"";
  }
  const std::string& key = one.parameters.front().key;
  return key.substr(key.rfind('.') + 1) + " " + one.name;
}

}  // namespace upsetmc::findings
