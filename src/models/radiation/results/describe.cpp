#include "models/radiation/results/describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/radiation/exact/neutrons.hpp"

namespace upsetmc::radiation {
namespace {

using findings::Column;
using findings::Datum;
using findings::or_null;
using findings::Style;

constexpr double fit_per_mbit = hours_per_fit * 1e6;  ///< For one upset per bit and hour.

/// A rate per bit and hour, with the interval that a fit gives it.
struct SourceRate {
  std::string name;
  double value = 0;
  std::optional<double> low;
  std::optional<double> high;
};

SourceRate rate_of(const SpaceSource& source, double confidence) {
  SourceRate rate{source.particle->name, source.per_bit_hour()};
  if (!source.profile || source.drawn_factor) return rate;
  const double root = source.fit->critical_root((1 + confidence) / 2);
  rate.low = source.profile->bounds(-root) ? rate.value * source.profile->factor(-root) : 0;
  rate.high = source.profile->bounds(root) ? rate.value * source.profile->factor(root) : HUGE_VAL;
  return rate;
}

std::vector<SourceRate> rates_of(const Design& design, double confidence) {
  std::vector<SourceRate> sources;
  sources.reserve(design.in_space.size() + 1);
  for (const SpaceSource& source : design.in_space) sources.push_back(rate_of(source, confidence));
  if (design.neutrons) sources.push_back({"neutrons", design.neutrons->per_bit_hour()});
  return sources;
}

/// The fits are independent, so their distances to each end add in quadrature.
SourceRate total_of(std::span<const SourceRate> sources) {
  SourceRate total{"total"};
  double below = 0;
  double above = 0;
  for (const SourceRate& source : sources) {
    total.value += source.value;
    below = std::hypot(below, source.value - source.low.value_or(source.value));
    above = std::hypot(above, source.high.value_or(source.value) - source.value);
  }
  if (above == 0) return total;
  total.low = total.value - below;
  total.high = total.value + above;
  return total;
}

/// For rates per bit and day.
std::string with_interval(double rate, double low, double high, double confidence) {
  return fmt::format(
      "{} /bit/day ({}% interval from the beam runs: {} {})", readable_number(rate, 4),
      readable_number(100 * confidence), readable_number(low, 4),
      std::isinf(high) ? "upwards, with no bound" : "to " + readable_number(high, 4));
}

/// Null for a factor of 0, which stands for a device of unknown size.
Datum times(const std::optional<double>& value, double factor) {
  return value && factor > 0 ? Datum(*value * factor) : Datum();
}

void set_by_source(const std::string& key, std::span<const SourceRate> sources,
                   const SourceRate& total, double factor, findings::Record& fields) {
  fields.set(key + ".total", times(total.value, factor));
  fields.set(key + ".low", times(total.low, factor));
  fields.set(key + ".high", times(total.high, factor));
  for (const char* name : {"ions", "protons", "neutrons"}) {
    const auto found = std::ranges::find(sources, name, &SourceRate::name);
    fields.set(key + "." + name, found == sources.end() ? Datum() : times(found->value, factor));
  }
}

findings::Table source_table(std::span<const SourceRate> sources, double total,
                             double device_days) {
  findings::Table table{
      "sources",
      "By source",
      {{"source", "Source"},
       Column{"upsets_per_bit_day", "Upsets/bit/day"}.with_interval("low", "high"),
       {"low", "Low"},
       {"high", "High"},
       {"upsets_per_device_day", "Upsets/device/day"},
       {"share", "Share", Style::percent}}};
  if (sources.size() == 1) table.shown = findings::Shown::never;
  for (const SourceRate& source : sources) {
    table.rows.push_back({source.name, source.value * hours_per_day,
                          times(source.low, hours_per_day), times(source.high, hours_per_day),
                          times(source.value, device_days),
                          total > 0 ? Datum(source.value / total) : Datum()});
  }
  return table;
}

void add_fit_tables(const Design& design, findings::Findings& out) {
  findings::Table fits{"fits",
                       "Fitted Weibull curves",
                       {{"source", "Source"},
                        {"onset", "Onset"},
                        {"width", "Width"},
                        {"unit", "Unit"},
                        {"shape", "Shape"},
                        {"saturation_cm2_per_bit", "Saturation (cm²/bit)"},
                        Column{"deviance", "Deviance"}.in_details(),
                        Column{"degrees_of_freedom", "Degrees of freedom"}.in_details(),
                        {"p_value", "Fit's p"},
                        Column{"scatter", "Scatter"}.in_details(),
                        {"saturates", "Saturates", Style::plain, findings::Shown::never},
                        {"onset_pinned", "Onset pinned", Style::plain, findings::Shown::never}}};
  findings::Table runs{"beam_runs",
                       "Beam runs",
                       {{"source", "Source"},
                        {"let_or_energy", "Effective LET or energy"},
                        {"cross_section_cm2_per_bit", "Cross-section (cm²/bit)"},
                        {"upsets", "Upsets"},
                        {"fitted_upsets", "Fitted upsets"}}};
  runs.shown = findings::Shown::in_details;
  runs.rows_shown = 50;
  for (const SpaceSource& source : design.in_space) {
    if (!source.fit) continue;
    const BeamFit& fit = *source.fit;
    const std::string name = source.particle->name;
    fits.rows.push_back({name, fit.curve.onset, fit.curve.width, std::string(source.particle->unit),
                         fit.curve.shape, fit.curve.saturation, fit.deviance,
                         fit.degrees_of_freedom, or_null(fit.p_value), fit.scatter, fit.saturates,
                         !fit.loose_onset});
    for (const BeamRun& run : fit.runs) {
      runs.rows.push_back({name, run.x, run.upsets / run.exposure,
                           static_cast<std::uint64_t>(run.upsets),
                           run.exposure * fit.curve(run.x)});
    }
  }
  if (fits.rows.empty()) return;
  out.tables.push_back(std::move(fits));
  out.tables.push_back(std::move(runs));
}

void add_source_notes(const SpaceSource& source, findings::Findings& out) {
  const Particle& particle = *source.particle;
  const SpectrumFile& file = *source.file;
  const double landmark = std::max(particle.landmark, file.spectrum.x.front());
  out.notes.push_back(fmt::format("{} was read as {}. It has {} {} per cm² and day above {} {}.",
                                  file.name, file.form,
                                  readable_number(file.spectrum.above(landmark) * hours_per_day, 3),
                                  particle.name, readable_number(landmark), particle.unit));
  if (source.rate->per_hour == 0) {
    out.notes.push_back(fmt::format("None of the spectrum's {} reaches the onset.", particle.name));
    return;
  }
  out.detail_notes.push_back(
      fmt::format("The middle 80% of the upsets by {} come from those of {} to {} {}.",
                  particle.name, readable_number(source.rate->quantile(0.1), 2),
                  readable_number(source.rate->quantile(0.9), 2), particle.unit));
  if (!source.depth) return;
  const auto length = [](double cm) {
    return study::format_quantity(cm, study::Dimension::length, 3);
  };
  out.detail_notes.push_back(fmt::format(
      "Each bit is taken as a box {} square and {} deep.",
      length(std::sqrt(std::get<Weibull>(source.curve).saturation)), length(*source.depth)));
}

void add_neutron_notes(const NeutronSource& source, findings::Findings& out) {
  out.notes.push_back(fmt::format(
      "The flux above 10 MeV is {} neutrons per cm² and hour, at {} cut-off rigidity of {} GV{}. "
      "The scaling is approximate, and "
      "leaves out buildings, thermal neutrons and alpha particles.",
      readable_number(reference_neutron_flux * source.flux_factor, 3),
      source.from_latitude ? "an approximate" : "a", readable_number(source.rigidity, 3),
      source.from_latitude ? ", from the latitude" : ""));
}

}  // namespace

void describe_rates(const Design& design, double confidence, findings::Findings& out) {
  const std::vector<SourceRate> sources = rates_of(design, confidence);
  const SourceRate total = total_of(sources);
  const double device_days = design.bits.value_or(0) * hours_per_day;

  set_by_source("upsets_per_bit_day", sources, total, hours_per_day, out.fields);
  set_by_source("upsets_per_device_day", sources, total, device_days, out.fields);
  out.fields.set("fit_per_mbit", total.value * fit_per_mbit);
  out.fields.set("device_fit", times(total.value * hours_per_fit, design.bits.value_or(0)));
  out.fields.set("neutron_flux_factor",
                 design.neutrons ? Datum(design.neutrons->flux_factor) : Datum());
  out.fields.set("rigidity_gv", design.neutrons ? Datum(design.neutrons->rigidity) : Datum());

  out.tables.push_back(source_table(sources, total.value, device_days));
  add_fit_tables(design, out);
  out.cautions.insert(out.cautions.end(), design.cautions.begin(), design.cautions.end());
  for (const SpaceSource& source : design.in_space) add_source_notes(source, out);
  if (design.neutrons) add_neutron_notes(*design.neutrons, out);
  if (total.high) {
    out.notes.emplace_back(
        "The interval is that of the beam runs alone. The spectrum and the method are seldom right "
        "to better than a factor of 2.");
  }
  out.notes.insert(out.notes.end(), design.notes.begin(), design.notes.end());
}

std::string answer_of(const Design& design, const findings::Record& fields, double confidence) {
  const auto number = [&](const char* key, int digits = 3) {
    return readable_number(fields.number(key).value_or(0), digits);
  };
  const double per_hour = design.per_bit_hour();
  std::string device;
  if (design.bits && per_hour > 0) {
    device = fmt::format(" The device has {}, or one upset every {}, before any error correction.",
                         design.in_space.empty()
                             ? number("device_fit") + " FIT"
                             : number("upsets_per_device_day.total") + " upsets a day",
                         readable_duration(1 / (per_hour * *design.bits), 3));
  }
  if (design.in_space.empty() && design.neutrons) {
    return fmt::format(
        "At {}, neutrons cause about {} FIT/Mbit, which is {} times the rate in New York at sea "
        "level.{}",
        design.neutrons->altitude, number("fit_per_mbit"), number("neutron_flux_factor"), device);
  }
  const auto low = fields.number("upsets_per_bit_day.low");
  const auto high = fields.number("upsets_per_bit_day.high");
  return fmt::format("The upset rate is {}.{}",
                     low && high ? with_interval(per_hour * hours_per_day, *low, *high, confidence)
                                 : number("upsets_per_bit_day.total", 4) + " /bit/day",
                     device);
}

std::vector<std::string> warnings_when_included(const Design& design, double confidence) {
  std::vector<std::string> warnings;
  const SourceRate total = total_of(rates_of(design, confidence));
  if (total.low && total.high) {
    warnings.push_back(
        fmt::format("The upset rate is a fitted one, {}. Results take it as certain, except for "
                    "the spread that "
                    "an [uncertainty] table adds.",
                    with_interval(total.value * hours_per_day, *total.low * hours_per_day,
                                  *total.high * hours_per_day, confidence)));
  }
  if (design.bits == 1.0) {
    warnings.emplace_back(
        "The device has one bit, so its whole rate is given to every bit of the memory. If the "
        "figures are for a whole device, give its real size.");
  }
  warnings.insert(warnings.end(), design.cautions.begin(), design.cautions.end());
  return warnings;
}

}  // namespace upsetmc::radiation
