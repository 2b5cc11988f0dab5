#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "study/study.hpp"

namespace {

using namespace upsetmc::study;

Study read_fuzzed(const std::string& text, const std::vector<std::string>& overrides) {
  const std::vector<std::string> kinds{"memory", "system"};
  return {
      {"fuzz.toml", "fuzz.toml", text}, overrides, kinds, std::make_shared<Files>("", Bundle{})};
}

}  // namespace

// The input is a study, and then an override after each form feed. The resolved text of a study
// that is accepted must read back as the same study.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string text(data, data + size);
  std::vector<std::string> overrides;
  for (std::size_t at = text.rfind('\f'); at != std::string::npos; at = text.rfind('\f')) {
    overrides.push_back(text.substr(at + 1));
    text.resize(at);
  }
  std::optional<Study> study;
  try {
    study = read_fuzzed(decode_text(text, "fuzz.toml"), overrides);
    for (const std::size_t index : {study->point_count() / 2, study->point_count() - 1}) {
      const Point point = study->point(index);
      point.swept();
      point.unread();
    }
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  try {
    const Study again = read_fuzzed(study->resolved_text(), {});
    if (again.resolved_text() != study->resolved_text()) std::abort();
    if (again.point_count() != study->point_count()) std::abort();
  } catch (const upsetmc::InputError& error) {
    // An override may take a study past a limit that only files are held to.
    if (std::string(error.what()).find("limit") == std::string::npos) throw;
  }
  return 0;
}
