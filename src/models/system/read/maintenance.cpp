#include "models/system/read/maintenance.hpp"

#include <cmath>

#include "models/interface/never.hpp"

namespace upsetmc::system {
namespace {

double hours_of(const study::Value& value) { return value.positive(study::Dimension::duration); }
double number_of(const study::Value& value) { return value.positive(study::Dimension::number); }

Ageing read_lognormal(const study::Value& value) {
  const study::Table law = value.table({"median", "sigma", "error_factor"});
  const double median = hours_of(law.at("median", "\"8 years\""));
  const auto factor = law.find("error_factor");
  if (!factor) return {Ageing::Law::lognormal, number_of(law.at("sigma", "0.5")), median};
  if (law.find("sigma")) factor->refuse("says the same as sigma", "remove one");
  if (number_of(*factor) <= 1)
    factor->refuse("is not above 1", "give the 95th percentile over the median");
  constexpr double sigmas_to_95th_percentile = 1.6448536269514722;
  return {Ageing::Law::lognormal, std::log(number_of(*factor)) / sigmas_to_95th_percentile, median};
}

}  // namespace

void read_wear(const study::Table& component, Component& part) {
  if (const auto value = component.find("weibull")) {
    const study::Table law = value->table({"shape", "scale"});
    part.ageing = {Ageing::Law::weibull, number_of(law.at("shape", "2.5")),
                   hours_of(law.at("scale", "\"8 years\""))};
  }
  if (const auto value = component.find("lognormal")) part.ageing = read_lognormal(*value);
  if (const auto value = component.find("erlang")) {
    const study::Table law = value->table({"phases", "mean"});
    part.phases = static_cast<std::uint32_t>(law.at("phases", "3").count(1, most_phases));
    part.rate = part.phases / hours_of(law.at("mean", "\"8 years\""));
  }
}

void read_repair(const study::Table& component, Component& part) {
  const auto mean = component.find("repair_time");
  const auto fixed = component.find("fixed_repair_time");
  if (mean && !model::is_never(*mean)) part.repair_rate = 1 / hours_of(*mean);
  if (fixed && !model::is_never(*fixed)) part.repair_hours = hours_of(*fixed);
  if (mean && fixed) fixed->refuse("cannot go with repair_time", "remove one");
}

Inspection read_test(const study::Table& component, const study::Table& system) {
  auto interval = component.find("test_interval");
  if (!interval && component.find("diagnostic_coverage")) interval = system.find("test_interval");
  const auto first = component.find("first_test");
  const auto stagger = component.find("stagger");
  if (first && stagger) stagger->refuse("cannot go with first_test", "remove one");
  if (const auto& timing = first ? first : stagger; timing && !interval) {
    timing->refuse("there is no test", "give the component a test_interval");
  }
  if (!interval || model::is_never(*interval)) return {};
  if (const auto repair = component.find("repair_time"); repair && model::is_never(*repair)) {
    repair->refuse("a test is of no use to a component that is never repaired",
                   "remove it to have the test make the component as new at once");
  }
  const double period = hours_of(*interval);
  const double offset = first     ? first->quantity(study::Dimension::duration)
                        : stagger ? stagger->probability() * period
                                  : 0;
  return {.first_hours = offset > 0 ? offset : period, .period_hours = period};
}

DiagnosedParts split_by_diagnostics(const Element& whole, const study::Value& coverage) {
  const Component& part = whole.component;
  const double share = coverage.probability();
  if (part.ages() || part.phases > 1)
    coverage.refuse("divides a constant rate, and the component ages",
                    "give it a rate, or write its two kinds of failure as two components");
  if (part.coverage < 1) coverage.refuse("cannot go with coverage", "remove coverage");
  if (share > 0 && !part.restorable()) {
    coverage.refuse("a detected failure needs a time to repair it",
                    "add it, such as repair_time = \"8 h\"");
  }
  DiagnosedParts parts{whole, whole};
  parts.detected.name += " (detected)";
  parts.detected.component.rate *= share;
  parts.detected.inspection = {};
  parts.hidden.name += " (hidden)";
  parts.hidden.component.rate *= 1 - share;
  if (whole.inspection.period_hours == 0) {
    parts.hidden.component.repair_rate = parts.hidden.component.repair_hours = 0;
  }
  parts.either = {
      whole.name, whole.origin, Element::Role::gate, {parts.detected.name, parts.hidden.name}};
  return parts;
}

}  // namespace upsetmc::system
