#pragma once

#include <cstdint>
#include <span>

namespace upsetmc::fit {

inline constexpr double boltzmann_ev_per_kelvin = 8.617333262e-5;
inline constexpr double zero_celsius = 273.15;

/// What the datasheet says.
struct Device {
  double base_fit = 0;
  double reference_kelvin = 0;  ///< The junction temperature at which `base_fit` is quoted.
  double activation_ev = 0;
  double kelvin_per_watt = 0;
  std::uint64_t logic_elements = 0;
};

/// A part of the mission at one ambient temperature.
struct Phase {
  double ambient_kelvin = 0;
  double share = 1;
  bool powered = true;
};

/// Each member is a mean over the phases, weighted by their shares.
struct Derating {
  double junction_kelvin = 0;  ///< ambient + power x thermal resistance
  double factor = 0;           ///< exp(Ea / k x (1 / reference - 1 / junction))
  double effective_fit = 0;    ///< Of the whole device: base FIT x factor.
  double logic_fit = 0;        ///< Of the elements used.
};

double junction_kelvin(const Device& device, double watts, const Phase& phase);

/// The shares of `phases` sum to 1.
Derating derate(const Device& device, std::uint64_t elements, double watts,
                std::span<const Phase> phases);

}  // namespace upsetmc::fit
