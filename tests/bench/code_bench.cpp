#include "harness.hpp"

namespace upsetmc::bench {
namespace {

std::vector<Row> measure_code() {
  const double draw = draw_seconds();
  const auto draws = [&](const std::string& keys) {
    return seconds_per_trial("code = { " + keys + " }") / draw;
  };
  return {
      {"Hsiao (72,64), 3 errors", draws("code = 'hsiao', data_bits = 64, errors = 3"), "draws"},
      {"Reed-Solomon (36,32), 3 errors",
       draws("code = 'reed-solomon', data_symbols = 32, check_symbols = 4, errors = 3"), "draws"},
      {"BCH on 1 KiB, 73 errors",
       draws("code = 'bch', data_bits = 8192, corrects = 72, errors = 73"), "draws"},
  };
}

const Group code_group("code", measure_code, false);

}  // namespace
}  // namespace upsetmc::bench
