#include "models/interface/case.hpp"

#include "results/findings/wording.hpp"

namespace upsetmc::model {

std::optional<double> Case::exact_measure(const Measure& measure,
                                          const RunSettings& settings) const {
  const Exact solved = exact();
  findings::Findings described;
  describe({settings, nullptr, solved.curve.get(), false}, described);
  return findings::known(described.fields, measure.field).exact;
}

}  // namespace upsetmc::model
