#include <fmt/format.h>

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

#include "base/text.hpp"
#include "models/radiation/exact/neutrons.hpp"
#include "models/radiation/results/describe.hpp"

namespace upsetmc::radiation {
namespace {

using findings::Plot;
using findings::Series;

constexpr int plotted_points = 200;

findings::Axis variable_axis(const Particle& particle, const char* for_ions, bool logarithmic) {
  return {.label =
              fmt::format("{} ({})", particle.is_ion() ? for_ions : "Proton energy", particle.unit),
          .logarithmic = logarithmic};
}

/// Each run with Garwood's exact interval for a Poisson count, and each empty one at its bound.
void add_runs(const BeamFit& fit, double confidence, Plot& plot) {
  Series seen{"Runs", Series::Mark::points, 0};
  Series empty{"Upper bound of a run with no upsets", Series::Mark::points, 1};
  const double tail = (1 - confidence) / 2;
  for (const BeamRun& run : fit.runs) {
    if (run.upsets == 0) {
      empty.x.push_back(run.x);
      empty.y.push_back(-std::log1p(-confidence) / run.exposure);
      continue;
    }
    seen.x.push_back(run.x);
    seen.y.push_back(run.upsets / run.exposure);
    seen.low.push_back(boost::math::gamma_p_inv(run.upsets, tail) / run.exposure);
    seen.high.push_back(boost::math::gamma_q_inv(run.upsets + 1, tail) / run.exposure);
  }
  plot.series.push_back(std::move(seen));
  if (!empty.x.empty()) plot.series.push_back(std::move(empty));
  plot.caption = fmt::format("The bars are the {}% Poisson intervals of the counts.",
                             readable_number(100 * confidence));
}

Plot cross_section_plot(const SpaceSource& source, double confidence) {
  Plot plot{fmt::format("Cross-section for {}", source.particle->name),
            "",
            variable_axis(*source.particle, "Effective LET", false),
            {.label = "Cross-section (cm²/bit)", .logarithmic = true}};
  const auto* weibull = std::get_if<Weibull>(&source.curve);
  const double onset = weibull != nullptr ? weibull->onset : std::get<Bendel>(source.curve).a;
  const double end = source.fit ? 1.05 * source.fit->likelihood.last_x()
                                : onset + (weibull != nullptr ? 4 * weibull->width : 500);
  double least = 1e-4 * cross_section_at(source.curve, end);
  for (const BeamRun& run : source.fit ? std::span(source.fit->runs) : std::span<const BeamRun>()) {
    least = std::min(least, std::max(run.upsets, 1.0) / run.exposure / 3);
  }
  Series& curve = plot.series.emplace_back(Series{source.fit           ? "Weibull fit"
                                                  : weibull != nullptr ? "Weibull curve"
                                                                       : "Bendel curve"});
  for (int i = 1; i <= plotted_points; ++i) {
    // The points crowd near the onset, where the curve is steep.
    const double x = std::lerp(onset, end, std::pow(1.0 * i / plotted_points, 3));
    if (cross_section_at(source.curve, x) < least) continue;
    curve.x.push_back(x);
    curve.y.push_back(cross_section_at(source.curve, x));
  }
  if (source.fit) add_runs(*source.fit, confidence, plot);
  return plot;
}

Plot spectrum_plot(const SpaceSource& source) {
  const Spectrum& spectrum = source.file->spectrum;
  Plot plot{fmt::format("Spectrum of {}", source.particle->name),
            fmt::format("{}, read as {}, and summed over all directions.", source.file->name,
                        source.file->form),
            variable_axis(*source.particle, "LET", true),
            {.label = "Integral flux (/cm²/day)", .logarithmic = true},
            {{}}};
  for (std::size_t i = 0; i < spectrum.x.size() && spectrum.flux[i] > 0;
       i += spectrum.x.size() / plotted_points + 1) {
    plot.series[0].x.push_back(spectrum.x[i]);
    plot.series[0].y.push_back(spectrum.flux[i] * hours_per_day);
  }
  return plot;
}

Plot causes_plot(const SpaceSource& source) {
  const UpsetRate& rate = *source.rate;
  Plot plot{
      source.particle->is_ion() ? "Which LETs cause the upsets" : "Which energies cause the upsets",
      "The curve is steepest where the most upsets come from.",
      variable_axis(*source.particle, "LET of the ion", true),
      {fmt::format("Upsets by {} below this (%)", source.particle->name)},
      {{}}};
  const double from = rate.quantile(1e-3) / 1.5;
  const double to = rate.quantile(1 - 1e-3) * 1.5;
  for (int i = 0; i <= plotted_points; ++i) {
    const double x = from * std::pow(to / from, 1.0 * i / plotted_points);
    plot.series[0].x.push_back(x);
    plot.series[0].y.push_back(100 * rate.share_up_to(x));
  }
  return plot;
}

}  // namespace

void add_plots(const SpaceSource& source, double confidence, findings::Findings& out) {
  out.plots.push_back(cross_section_plot(source, confidence));
  out.plots.push_back(spectrum_plot(source));
  if (source.rate->per_hour > 0) out.plots.push_back(causes_plot(source));
}

void add_plots(const NeutronSource& source, findings::Findings& out) {
  Plot plot{"Neutron flux against altitude",
            fmt::format("At a cut-off rigidity of {} GV.", readable_number(source.rigidity)),
            {"Altitude (m)"},
            {.label = "Flux over that in New York at sea level", .logarithmic = true},
            {{}}};
  for (int i = 0; i <= plotted_points; ++i) {
    const double metres = highest_trusted_metres * i / plotted_points;
    plot.series[0].x.push_back(metres);
    plot.series[0].y.push_back(neutron_flux_factor(metres, source.rigidity));
  }
  out.plots.push_back(std::move(plot));
}

}  // namespace upsetmc::radiation
