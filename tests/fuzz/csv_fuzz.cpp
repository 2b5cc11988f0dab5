#include <cstdint>
#include <string>
#include <vector>

#include "study/study.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc::study;
  const auto files = std::make_shared<Files>("", Bundle{{"t.csv", std::string(data, data + size)}});
  const std::vector<std::string> kinds{"model"};
  const Study study({"s.toml", "s.toml", "model.rows = 't.csv'"}, {}, kinds, files);
  try {
    const Value rows = study.point(0).model().table({"rows"}).at("rows", "");
    for (const Table& row : rows.rows({"name", "run_time", "rank"})) {
      row.at("name", "a").text();
      row.get("run_time", "1 s").quantity(Dimension::duration);
      row.get("rank", "1").count();
    }
  } catch (const upsetmc::InputError&) {
    return 0;
  }
  return 0;
}
