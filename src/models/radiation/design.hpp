#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/radiation/beam/rate_profile.hpp"
#include "models/radiation/exact/rates.hpp"
#include "study/quantity.hpp"

namespace upsetmc::radiation {

/// What differs between ions and protons, in reading and in words.
struct Particle {
  const char* name;
  const char* column;  ///< The key of the LET or energy in a table.
  const char* variable;
  const char* unit;
  study::Dimension dimension;
  study::Dimension differential;
  double per_unit;  ///< The study's units for `dimension` in one `unit`.
  /// The flux above this LET or energy is echoed, and judged for plausibility.
  double landmark;

  bool is_ion() const { return dimension == study::Dimension::let; }
};

inline constexpr Particle heavy_ions{
    "ions", "let", "LET", "MeV cm²/mg", study::Dimension::let, study::Dimension::flux_per_let,
    1,      1};
inline constexpr Particle protons{"protons",
                                  "energy",
                                  "energy",
                                  "MeV",
                                  study::Dimension::energy,
                                  study::Dimension::flux_per_energy,
                                  1e6,
                                  10};

/// A spectrum with what its file said of it.
struct SpectrumFile {
  Spectrum spectrum;
  std::string name;
  std::string form;  ///< Completes "was read as ...".
  /// The flux in the last e-fold of a differential table, as a measure of what lies beyond it.
  double unknown_tail = 0;
  std::optional<bool> has_hydrogen;
  bool unshielded = false;
};

/// Ions or protons.
struct SpaceSource {
  const Particle* particle = nullptr;
  std::shared_ptr<const SpectrumFile> file;
  CrossSection curve;
  std::optional<double> depth;  ///< Centimetres; for ions.
  std::shared_ptr<const UpsetRate> rate;
  std::shared_ptr<const BeamFit> fit;          ///< Null for a curve that was given.
  std::shared_ptr<const RateProfile> profile;  ///< Null too if the rate is 0.
  /// In a sample of `[uncertainty]`, what the fit's rate is multiplied by.
  std::optional<double> drawn_factor;

  double per_bit_hour() const { return rate->per_hour * drawn_factor.value_or(1); }
};

struct NeutronSource {
  double reference_rate = 0;  ///< Per bit and hour, in New York at sea level.
  std::string altitude;       ///< In the user's unit.
  double rigidity = 0;
  bool from_latitude = false;
  double flux_factor = 0;

  double per_bit_hour() const { return reference_rate * flux_factor; }
};

/// A `[radiation]` table as it was read.
struct Design {
  std::optional<double> bits;
  std::vector<SpaceSource> in_space;  ///< Ions come first.
  std::optional<NeutronSource> neutrons;
  std::vector<std::string> cautions;
  std::vector<std::string> notes;

  const SpaceSource* ions() const {
    return !in_space.empty() && in_space[0].depth ? in_space.data() : nullptr;
  }
  double per_bit_hour() const {
    double total = neutrons ? neutrons->per_bit_hour() : 0;
    for (const SpaceSource& source : in_space) total += source.per_bit_hour();
    return total;
  }
};

}  // namespace upsetmc::radiation
