#include "models/interface/target.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "base/text.hpp"
#include "models/interface/uneven_lives.hpp"
#include "results/findings/wording.hpp"
#include "study/files.hpp"
#include "study/place.hpp"

namespace upsetmc::model {
namespace {

using study::Dimension;

/// Where a target or a measure was written.
struct Written : study::Place {
  double quantity(std::string_view text, Dimension dimension) const {
    const double value = study::parse_quantity(text, dimension, key, origin);
    if (value == 0 && dimension == Dimension::duration) {
      refuse("the time is zero", "give a time above zero");
    }
    return value;
  }
};

/// The model's own come first, so that they may take over a name. A model that has exact curves but
/// simulates no lifetimes lists the lifetime's measures among its own.
std::vector<TimedMeasure> measures_of(const ModelKind& model_kind) {
  using enum LifetimeMeasure;
  std::vector<TimedMeasure> measures;
  for (const Measure& own : model_kind.measures) measures.push_back({own});
  for (const auto which : {mttf, unreliability, failure_rate}) {
    const TimedMeasure shared = lifetime_measure(which);
    for (TimedMeasure& own : measures) {
      if (own.measure.field == shared.measure.field && own.measure.names == shared.measure.names)
        own = shared;
    }
    if (model_kind.lifetimes) measures.push_back(shared);
  }
  return measures;
}

struct Comparison {
  std::string name;
  std::optional<bool> at_least;  ///< None for "=", which means "or better".
  std::string bound;
};

Comparison split_comparison(const std::string& text, const Written& where) {
  static constexpr std::array<std::pair<std::string_view, std::optional<bool>>, 10> relations{
      {{">=", true},
       {"<=", false},
       {"=>", true},
       {"=<", false},
       {"≥", true},
       {"≤", false},
       {">", true},
       {"<", false},
       {"==", std::nullopt},
       {"=", std::nullopt}}};
  for (const auto& [sign, at_least] : relations) {
    const std::size_t place = text.find(sign);
    if (place == std::string::npos) continue;
    return {ascii_lower(trimmed(text.substr(0, place))), at_least,
            std::string(trimmed(text.substr(place + sign.size())))};
  }
  where.refuse(in_quotes(text) + " compares nothing",
               "write 'mttf >= 15 years', 'fit <= 10' or 'reliability >= 99.9% at 10 years', in "
               "quotes for the shell");
}

void read_bound(std::string text, const Written& where, Target& target) {
  const Measure& measure = target.measure;
  if (!measure.unit.empty() && ascii_lower(text).ends_with(ascii_lower(measure.unit))) {
    text = trimmed(text.substr(0, text.size() - measure.unit.size()));
  }
  const bool bare = text.find_first_not_of("0123456789.,_eE+-% ") == std::string::npos;
  if (measure.dimension == Dimension::number ||
      (bare && measure.dimension != Dimension::duration)) {
    target.bound = where.quantity(text, Dimension::number);
    target.bound_text =
        readable_number(target.bound, 7) + (measure.unit.empty() ? "" : " ") + measure.unit;
  } else {
    const double value = where.quantity(text, measure.dimension);
    target.bound = value * measure.per_program_unit;
    target.bound_text = study::format_like(value, measure.dimension, text, 7);
  }
  if (measure.is_probability && (target.bound == 0 || target.bound >= 1)) {
    where.refuse(in_quotes(text) + " does not lie between 0 and 1",
                 "give a probability such as 1e-4, or a percentage such as 99.9%");
  }
  if (target.bound == 0) where.refuse("the bound is zero", "give a bound above zero");
}

}  // namespace

double equivalent_fit(double failed, double hours) {
  return -std::log1p(-failed) / hours * hours_per_fit;
}

TimedMeasure lifetime_measure(LifetimeMeasure which) {
  static const std::array measures{Measure{.names = {"mttf", "mtbf"},
                                           .field = "mttf_hours",
                                           .label = "MTTF",
                                           .style = findings::Style::duration,
                                           .dimension = Dimension::duration,
                                           .more_is_better = true},
                                   Measure{.names = {"unreliability", "p(fail)", "p(failure)"},
                                           .field = "unreliability",
                                           .label = "unreliability",
                                           .is_probability = true,
                                           .needs_mission = true},
                                   Measure{.names = {"fit", "failure_rate_fit", "failure rate"},
                                           .field = "failure_rate_fit",
                                           .label = "failure rate",
                                           .unit = "FIT",
                                           .dimension = Dimension::rate,
                                           .per_program_unit = hours_per_fit}};
  return {measures.at(static_cast<std::size_t>(which)), which};
}

std::string TimedMeasure::label(const std::string& mission_text) const {
  const std::string& time = at_hours ? at_text : mission_text;
  const bool of_an_instant = of_lifetime == LifetimeMeasure::unreliability;
  if (time.empty()) {
    if (!measure.needs_mission) return measure.label;
    return measure.label + (of_an_instant ? " at the mission time" : " over the mission");
  }
  if (!measure.needs_mission && of_lifetime != LifetimeMeasure::failure_rate) return measure.label;
  return measure.label + (of_an_instant ? " at " : " over ") + time;
}

std::string TimedMeasure::heading(const std::string& mission_text) const {
  std::string text = label(mission_text);
  text.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(text.front())));
  return measure.unit.empty() ? text : text + " (" + measure.unit + ")";
}

std::string TimedMeasure::shown(double value) const {
  return findings::shown(value, measure.style) + (measure.unit.empty() ? "" : " ") + measure.unit;
}

std::optional<double> TimedMeasure::on_curve(const LifetimeCurve& curve,
                                             const RunSettings& settings) const {
  if (of_lifetime == LifetimeMeasure::mttf) return curve.mttf();
  const std::optional<double> time = hours(settings);
  if (of_lifetime == LifetimeMeasure::unreliability) {
    return time ? std::optional(curve.unreliability(*time)) : std::nullopt;
  }
  if (!time) return hours_per_fit / curve.mttf();
  return curve.cumulative_hazard(*time) / *time * hours_per_fit;
}

std::optional<double> TimedMeasure::solved(const Case& model, const RunSettings& settings) const {
  if (!of_lifetime) return model.exact_measure(measure, settings);
  const Exact exact = model.exact();
  return exact.curve ? fair_value(*this, *exact.curve, settings) : std::nullopt;
}

TimedMeasure read_measure(std::string_view name, const ModelKind& model_kind, std::string_view key,
                          const Origin& origin) {
  const std::string lower = ascii_lower(trimmed(name));
  std::vector<std::string> names;
  for (const TimedMeasure& timed : measures_of(model_kind)) {
    const Measure& measure = timed.measure;
    if (measure.field == lower || std::ranges::count(measure.names, lower) > 0) return timed;
    if (std::ranges::count(names, measure.names.front()) == 0) {
      names.push_back(measure.names.front());
    }
  }
  Written{{key, origin}}.refuse(
      fmt::format("{} is not a measure of [{}]", in_quotes(lower), model_kind.name),
      names.empty() ? "this model has none to bound" : "use " + listed(names, "or"));
}

std::optional<TimedMeasure> main_measure(const ModelKind& model_kind, const RunSettings& settings) {
  if (model_kind.lifetimes) {
    return lifetime_measure(settings.mission_hours ? LifetimeMeasure::unreliability
                                                   : LifetimeMeasure::mttf);
  }
  if (model_kind.measures.empty()) return std::nullopt;
  return measures_of(model_kind).front();
}

std::string shared_mission(std::span<const PlannedCase> planned) {
  const RunSettings& first = planned.front().settings;
  const bool shared = std::ranges::all_of(planned, [&](const PlannedCase& one) {
    return one.settings.mission_hours == first.mission_hours;
  });
  return shared ? first.mission_text : "";
}

std::string Target::text() const {
  return fmt::format("{} {} {}{}", measure.names.front(), at_least ? ">=" : "<=", bound_text,
                     at_hours ? " at " + at_text : "");
}

std::string Target::in_words(const std::string& mission_text) const {
  return fmt::format("target of at {} {} for the {}", at_least ? "least" : "most", bound_text,
                     label(mission_text));
}

const Target* shared_target(std::span<const PlannedCase> planned) {
  const Target* const first = planned.front().settings.target.get();
  const bool shared = std::ranges::all_of(planned, [&](const PlannedCase& one) {
    return first != nullptr && one.settings.target && one.settings.target->text() == first->text();
  });
  return shared ? first : nullptr;
}

Target read_target(const std::string& text, const ModelKind& model_kind, std::string_view key,
                   const Origin& origin) {
  const Written where{{key, origin}};
  auto [name, at_least, bound] = split_comparison(study::decode_text(text, origin.source), where);
  const bool complement =
      name == "reliability" &&
      std::ranges::count(measures_of(model_kind), LifetimeMeasure::unreliability,
                         &TimedMeasure::of_lifetime) > 0;
  Target target{read_measure(complement ? "unreliability" : name, model_kind, key, origin)};
  target.at_least = at_least.value_or(complement || target.measure.more_is_better);

  if (const std::size_t at = ascii_lower(bound).find(" at "); at != std::string::npos) {
    if (!target.of_lifetime || target.of_lifetime == LifetimeMeasure::mttf) {
      where.refuse(fmt::format("a bound on the {} takes no time of its own", target.measure.label),
                   target.measure.needs_mission ? "give the time as run.mission" : "leave it out");
    }
    const std::string time(trimmed(bound.substr(at + 4)));
    const double hours = where.quantity(time, Dimension::duration);
    target.at_hours = hours;
    target.at_text = study::format_like(hours, Dimension::duration, time, 7);
    bound.resize(at);
  }
  read_bound(bound, where, target);
  if (!complement) return target;

  // A reliability closer to 0 or 1 than this leaves too few figures in its complement.
  constexpr double least_complement = 1e-12;
  if (std::min(target.bound, 1 - target.bound) < least_complement) {
    where.refuse("the reliability is too close to 0 or 1", "give the unreliability instead");
  }
  target.bound = 1 - target.bound;
  target.bound_text = readable_number(target.bound, target.bound < 1e-8 ? 3 : 7);
  target.at_least = !target.at_least;
  return target;
}

void require_time(const TimedMeasure& timed, const RunSettings& settings, std::string_view key,
                  const Origin& origin) {
  if (!timed.lacks_time(settings)) return;
  const bool may_name_one = timed.of_lifetime && !key.starts_with("uncertainty");
  Written{{key, origin}}.refuse(
      fmt::format("the {} needs a time, and the study has no run.mission", timed.measure.label),
      fmt::format("{}add --set run.mission=10years",
                  may_name_one ? "end the target with 'at 10 years', or " : ""));
}

}  // namespace upsetmc::model
