#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "study/study.hpp"
#include "study/times.hpp"

// A column of times that is accepted ascends.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::study;
  const auto files = std::make_shared<Files>(
      "", Bundle{{"t.csv", "time;flux\n" + std::string(data, data + size)}});
  const std::vector<std::string> kinds{"model"};
  const Study study({"s.toml", "s.toml", "model.rows = 't.csv'"}, {}, kinds, files);
  try {
    const auto rows = study.point(0).model().table({"rows"}).at("rows", "").rows({"time", "flux"});
    if (!std::ranges::is_sorted(elapsed_hours(rows, "time"))) __builtin_trap();
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
