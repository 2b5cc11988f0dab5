#pragma once

#include <catch2/catch.hpp>
#include <functional>
#include <string>
#include <vector>

#include "study/study.hpp"

namespace upsetmc::study {

/// Reads `text` as "study.toml", whose model is `[memory]` or `[system]`.
inline Study study_of(const std::string& text, const std::vector<std::string>& overrides = {},
                      Bundle known = {}, std::uint64_t version = current_version) {
  known["study.toml"] = text;
  const auto files = std::make_shared<Files>("", std::move(known), version);
  const std::vector<std::string> kinds{"memory", "system"};
  return {*files->read("study.toml", {}), overrides, kinds, files};
}

/// The value of `key` in `[memory]`, written as `text`.
inline Value value_of(const std::string& text, Bundle known = {}) {
  const Study study = study_of("[memory]\nkey = " + text, {}, std::move(known));
  return study.point(0).model().table({"key"}).at("key", "1");
}

/// The message of the InputError that `action` throws, or "accepted".
inline std::string refusal_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string study_refusal(const std::string& text,
                                 const std::vector<std::string>& overrides = {}) {
  return refusal_of([&] { study_of(text, overrides); });
}

inline std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

using Catch::Contains;
using Catch::StartsWith;
using Texts = std::vector<std::string>;

}  // namespace upsetmc::study
