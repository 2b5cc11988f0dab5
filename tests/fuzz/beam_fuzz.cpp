#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "models/radiation/read/read.hpp"

// Runs that are accepted are fitted by a curve with a finite deviance.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc;
  const auto files =
      std::make_shared<study::Files>("", study::Bundle{{"runs", std::string(data, data + size)}});
  const std::vector<std::string> kinds{"model"};
  const study::Study study({"s.toml", "s.toml", "model.beam = 'runs'"}, {}, kinds, files);
  try {
    const study::Value beam = study.point(0).model().table({"beam"}).at("beam", "");
    const radiation::BeamFit fit(radiation::read_beam_runs(beam, radiation::heavy_ions, 1e6));
    if (!std::isfinite(fit.deviance) || !(fit.curve.saturation > 0)) __builtin_trap();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
