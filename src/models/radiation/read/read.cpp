#include "models/radiation/read/read.hpp"

#include <fmt/format.h>

#include <boost/crc.hpp>
#include <cmath>

#include "base/text.hpp"
#include "models/radiation/exact/neutrons.hpp"
#include "models/radiation/read/doubts.hpp"

namespace upsetmc::radiation {
namespace {

using study::Dimension;
using study::Table;
using study::Value;

/// The one of `keys` that the table has, if any.
std::optional<Value> at_most_one(const Table& table, study::Names keys) {
  std::optional<Value> found;
  for (const std::string_view key : keys) {
    const auto value = table.find(key);
    if (value && found) value->refuse(found->key() + " is given too", "keep one of the two");
    if (value) found = value;
  }
  return found;
}

double in_range(const Value& value, double number, double least, double most,
                std::string_view unit) {
  if (number >= least && number <= most) return number;
  value.refuse(std::string(trimmed(fmt::format("it is outside {} to {} {}", readable_number(least),
                                               readable_number(most), unit))),
               unit.empty() ? "check the value" : "check its unit");
}

/// A cross-section or a rate, for one bit.
double read_per_bit(const Value& value, Dimension dimension, std::optional<double> bits) {
  const auto given = value.dimension();
  if (!bits && (given == Dimension::device_rate || given == Dimension::device_cross_section)) {
    value.refuse(
        "it is for a whole device, whose size is not given",
        "add bits or size under [radiation]; bits = 1 stands for one event of the whole device");
  }
  if (given == Dimension::area) {
    value.refuse("it does not say whether it is for a bit or for the device",
                 "end its unit with /bit or /device");
  }
  const double number = value.per_bit(dimension, bits);
  return dimension == Dimension::cross_section ? in_range(value, number, 1e-24, 100, "cm2/bit")
                                               : in_range(value, number, 1e-30, 1e3, "/bit/h");
}

Weibull read_weibull(const Value& value, const Particle& particle, std::optional<double> bits) {
  const Table table = value.table({"onset", "width", "shape", "saturation"});
  const auto read_x = [&](const char* key, double least, double most_for_ions) {
    const Value x =
        table.at(key, fmt::format("\"10 {}\"", particle.is_ion() ? "MeV cm2/mg" : "MeV"));
    return in_range(x, x.quantity(particle.dimension) / particle.per_unit, least,
                    particle.is_ion() ? most_for_ions : 1e5, particle.unit);
  };
  const Value shape = table.at("shape", "1.5");
  return {read_x("onset", 0, impossible_let), read_x("width", 1e-4, 1e4),
          in_range(shape, shape.quantity(Dimension::number), 0.1, 20, ""),
          read_per_bit(table.at("saturation", "\"1e-8 cm2/bit\""), Dimension::cross_section, bits)};
}

/// Bendel's one-parameter form has B = 24 MeV.
Bendel read_bendel(const Value& value) {
  const Table table = value.table({"a", "b"});
  const auto mev = [](const Value& energy) {
    return in_range(energy, energy.quantity(Dimension::energy) / protons.per_unit, 0.1, 1000,
                    "MeV");
  };
  return {mev(table.at("a", "\"18 MeV\"")), mev(table.get("b", "24 MeV"))};
}

std::optional<double> read_device_bits(const Table& table) {
  const auto given = at_most_one(table, {"bits", "size"});
  if (!given) return std::nullopt;
  const double bits =
      table.find("bits") ? static_cast<double>(given->count(1)) : given->positive(Dimension::size);
  return in_range(*given, bits, 1, 0x1p64, "bits");
}

/// Fits the runs, and returns what the fit depends on.
std::string read_fit(const Table& table, const Value& beam, model::Input& input,
                     const Design& design, SpaceSource& source) {
  std::optional<double> bits = design.bits;
  if (!bits || table.find("beam_bits"))
    bits = static_cast<double>(table.at("beam_bits", "4194304").count(1));
  const std::vector<BeamRun> runs = read_beam_runs(beam, *source.particle, *bits);
  std::string identity = "beam runs";
  for (const BeamRun& run : runs)
    identity += fmt::format(" {} {} {}", run.x, run.exposure, run.upsets);
  source.fit = input.cached<BeamFit>(identity, [&] { return BeamFit(runs); });
  source.curve = source.fit->curve;
  return identity;
}

/// The draws of `[uncertainty]` follow from an input's name. So each set of runs needs its own, and
/// it must not depend on the folder from which the study is run, resumed or reported.
std::string name_of_fit(const Value& beam, const SpaceSource& source, const model::Input& input) {
  if (beam.names_csv()) return "the fit to " + beam.file()->path;
  std::string name = fmt::format("the fit to the runs with {}", source.particle->name);
  if (!input.is_included()) return name;
  // Studies in different folders may have one name.
  boost::crc_32_type checksum;
  for (const BeamRun& run : source.fit->runs) {
    const std::string text = fmt::format("{:.6g} {:.6g} {} ", run.x, run.exposure, run.upsets);
    checksum.process_bytes(text.data(), text.size());
  }
  const std::string& file = beam.origin().source;
  return fmt::format("{} in {} ({:08x})", name, file.substr(file.rfind('/') + 1),
                     checksum.checksum());
}

double read_depth(const Table& table, const Weibull& curve) {
  constexpr double microns_per_cm = 1e4;
  const Value value = table.at("depth", "\"1 um\"");
  const double depth = value.positive(Dimension::length);
  in_range(value, depth * microns_per_cm, 1e-3, 1e3, "um");
  const double side = std::sqrt(curve.saturation);
  if (!(side > 1e-4 * depth && side < 1e5 * depth)) {
    value.refuse(fmt::format("a bit would be {} wide, which is outside 1e-4 to 1e5 times its depth",
                             study::format_quantity(side, Dimension::length, 3)),
                 "check the cross-section's unit, and the number of bits");
  }
  return depth;
}

SpaceSource read_space_source(const Value& value, const Particle& particle, model::Input& input,
                              const Design& design) {
  const Table table = particle.is_ion()
                          ? value.table({"spectrum", "depth", "weibull", "beam", "beam_bits"})
                          : value.table({"spectrum", "weibull", "bendel", "beam", "beam_bits"});
  SpaceSource source{&particle};
  const Value path = table.at("spectrum", particle.is_ion() ? "\"orbit.LET\"" : "\"orbit.TFX\"");
  std::string identity =
      fmt::format("{} {} {}", particle.name, path.file()->path, path.file()->digest);
  source.file = input.cached<SpectrumFile>("spectrum of " + identity,
                                           [&] { return read_spectrum(path, particle); });

  const auto curve = at_most_one(table, {"weibull", "bendel", "beam"});
  if (!curve) {
    value.refuse("no cross-section is given",
                 "add beam = \"runs.csv\", or weibull = { onset = ..., width = ..., shape = ..., "
                 "saturation = ... }");
  }
  if (table.find("beam")) {
    identity += read_fit(table, *curve, input, design, source);
  } else if (table.find("bendel")) {
    const Bendel& bendel = source.curve.emplace<Bendel>(read_bendel(*curve));
    identity += fmt::format(" Bendel {} {}", bendel.a, bendel.b);
  } else {
    const Weibull& given =
        source.curve.emplace<Weibull>(read_weibull(*curve, particle, design.bits));
    identity += fmt::format(" Weibull {} {} {} {}", given.onset, given.width, given.shape,
                            given.saturation);
  }
  if (particle.is_ion()) source.depth = read_depth(table, std::get<Weibull>(source.curve));

  const Spectrum& spectrum = source.file->spectrum;
  const double depth = source.depth.value_or(0);
  source.rate = input.cached<UpsetRate>(fmt::format("rate at {} of {}", depth, identity), [&] {
    return particle.is_ion() ? ion_rate(spectrum, std::get<Weibull>(source.curve), depth)
                             : proton_rate(spectrum, source.curve);
  });
  if (source.fit && source.rate->per_hour > 0) {
    source.profile =
        input.cached<RateProfile>(fmt::format("profile at {} of {}", depth, identity),
                                  [&] { return RateProfile(*source.fit, spectrum, source.depth); });
    if (const auto quantile = input.uncertain_quantile(name_of_fit(*curve, source, input))) {
      source.drawn_factor = source.profile->factor(source.fit->critical_root(*quantile));
    }
  }
  return source;
}

NeutronSource read_neutrons(const Value& value, Design& design) {
  const Table table = value.table(
      {"reference_rate", "cross_section", "altitude", "rigidity", "geomagnetic_latitude"});
  NeutronSource source;
  at_most_one(table, {"reference_rate", "cross_section"});
  if (const auto cross_section = table.find("cross_section")) {
    source.reference_rate = reference_neutron_flux *
                            read_per_bit(*cross_section, Dimension::cross_section, design.bits);
  } else {
    source.reference_rate = read_per_bit(table.at("reference_rate", "\"500 FIT/Mbit\""),
                                         Dimension::upset_rate, design.bits);
  }
  const Value altitude = table.get("altitude", "0 m");
  const study::Quantity height = altitude.with_unit(Dimension::length);
  const double metres = in_range(altitude, height.value / 100, 0, 20'000, "m");
  source.altitude = study::format_like(height.value, Dimension::length,
                                       height.unit.empty() ? "0" : "1 " + height.unit);
  if (metres > highest_trusted_metres) {
    design.cautions.emplace_back(
        "Above 12 km the neutron flux levels off, while the formula for the ground goes on rising, "
        "so the rate is likely too high. Protons and ions add to it there.");
  }

  at_most_one(table, {"rigidity", "geomagnetic_latitude"});
  if (const auto latitude = table.find("geomagnetic_latitude")) {
    source.rigidity = dipole_rigidity(
        in_range(*latitude, latitude->quantity(Dimension::angle), -90, 90, "degrees"));
    source.from_latitude = true;
  } else {
    const Value rigidity = table.get("rigidity", "2.08 GV");
    source.rigidity = in_range(rigidity, rigidity.quantity(Dimension::rigidity), 0, 20, "GV");
  }
  source.flux_factor = neutron_flux_factor(metres, source.rigidity);
  return source;
}

}  // namespace

Design read_design(model::Input& input) {
  const Table table = input.model().table({"bits", "size", "ions", "protons", "neutrons"});
  Design design{read_device_bits(table)};
  for (const Particle* particle : {&heavy_ions, &protons}) {
    if (const auto value = table.find(particle->name)) {
      design.in_space.push_back(read_space_source(*value, *particle, input, design));
      add_doubts(design.in_space.back(), !input.is_included(), design);
    }
  }
  if (const auto value = table.find("neutrons")) design.neutrons = read_neutrons(*value, design);
  if (design.in_space.empty() && !design.neutrons) {
    table.value().refuse("there is no source",
                         "add [radiation.ions], [radiation.protons] or [radiation.neutrons]");
  }
  return design;
}

}  // namespace upsetmc::radiation
