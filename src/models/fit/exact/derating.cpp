#include "models/fit/exact/derating.hpp"

#include <cmath>

namespace upsetmc::fit {

double junction_kelvin(const Device& device, double watts, const Phase& phase) {
  return phase.ambient_kelvin + (phase.powered ? watts * device.kelvin_per_watt : 0);
}

Derating derate(const Device& device, std::uint64_t elements, double watts,
                std::span<const Phase> phases) {
  Derating mean;
  for (const Phase& phase : phases) {
    const double junction = junction_kelvin(device, watts, phase);
    mean.junction_kelvin += phase.share * junction;
    mean.factor += phase.share * std::exp(device.activation_ev / boltzmann_ev_per_kelvin *
                                          (1 / device.reference_kelvin - 1 / junction));
  }
  mean.effective_fit = device.base_fit * mean.factor;
  mean.logic_fit = mean.effective_fit * static_cast<double>(elements) /
                   static_cast<double>(device.logic_elements);
  return mean;
}

}  // namespace upsetmc::fit
