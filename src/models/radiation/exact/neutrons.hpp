#pragma once

namespace upsetmc::radiation {

/// Neutrons above 10 MeV in New York at sea level, per square centimetre and hour.
inline constexpr double reference_neutron_flux = 12.946;
/// Above this the real flux levels off, while the formula goes on rising.
inline constexpr double highest_trusted_metres = 12'000;

/// The flux at a place over the reference flux, midway between a quiet and an active sun. This is
/// the scaling of JESD89, from Gordon et al., "Measurement of the flux and energy spectrum of
/// cosmic-ray induced neutrons on the ground".
double neutron_flux_factor(double altitude_metres, double rigidity_gv);

/// Stormer's vertical cut-off rigidity in GV, for a dipole field.
double dipole_rigidity(double geomagnetic_latitude_degrees);

}  // namespace upsetmc::radiation
