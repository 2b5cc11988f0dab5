#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "models/radiation/read/read.hpp"

// A spectrum that is accepted, of ions or of protons, gives a finite rate that is not negative.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace upsetmc;
  const auto files =
      std::make_shared<study::Files>("", study::Bundle{{"s", std::string(data, data + size)}});
  const std::vector<std::string> kinds{"model"};
  const study::Study study({"s.toml", "s.toml", "model.path = 's'"}, {}, kinds, files);
  const study::Value path = study.point(0).model().table({"path"}).at("path", "");
  for (const radiation::Particle* particle : {&radiation::heavy_ions, &radiation::protons}) {
    try {
      const radiation::Spectrum spectrum = radiation::read_spectrum(path, *particle).spectrum;
      const double rate = radiation::proton_rate(spectrum, radiation::Bendel{1, 1}).per_hour;
      if (!(rate >= 0 && std::isfinite(rate))) __builtin_trap();
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
