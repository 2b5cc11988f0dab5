#include "circuit/subject.hpp"

#include "circuit/case.hpp"
#include "circuit/reading/read.hpp"
#include "circuit/results/conclude.hpp"

namespace upsetmc::circuit {

model::Subject subject() {
  model::Subject circuit{.kind = "circuit", .lifetimes = false};
  circuit.read = [](model::Input& input) {
    return std::vector<model::Variant>{{"", std::make_shared<CircuitCase>(read_setup(input))}};
  };
  circuit.conclude = conclude;
  circuit.file_suffixes = {".bench", ".blif"};
  circuit.file_key = "netlist";
  circuit.failures = [](const kernels::Tally& tally) {
    return tally.count(kernels::circuit::Counters::visible);
  };
  return circuit;
}

}  // namespace upsetmc::circuit
