#include "models/circuit/model_kind.hpp"

#include "base/text.hpp"
#include "models/circuit/case.hpp"
#include "models/circuit/read/read.hpp"
#include "models/circuit/results/conclude.hpp"

namespace upsetmc::circuit {

model::ModelKind model_kind() {
  model::ModelKind circuit{.name = "circuit",
                           .heading = "Fault injection into netlists",
                           .first_example = "circuit-vulnerable-cells",
                           .lifetimes = false};
  circuit.read = [](model::Input& input) {
    return std::vector<model::Variant>{{"", std::make_shared<CircuitCase>(read_setup(input))}};
  };
  circuit.conclude = conclude;
  circuit.measures = {{.names = {"failure_probability"},
                       .field = "failure_probability",
                       .label = "failure probability of a slice",
                       .is_probability = true},
                      {.names = {"fit"},
                       .field = "fit",
                       .label = "failure rate",
                       .unit = "FIT",
                       .dimension = study::Dimension::rate,
                       .per_program_unit = hours_per_fit},
                      {.names = {"diagnostic_coverage", "dc"},
                       .field = "diagnostic_coverage",
                       .label = "diagnostic coverage",
                       .style = findings::Style::percent,
                       .is_probability = true,
                       .more_is_better = true}};
  circuit.file_suffixes = {".bench", ".blif", ".v", ".sv"};
  circuit.file_key = "netlist";
  circuit.failures = [](const kernels::Tally& tally) {
    return tally.count(kernels::circuit::Counters::visible);
  };
  return circuit;
}

}  // namespace upsetmc::circuit
