#include "results/solve/target.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "study/files.hpp"
#include "study/quantity.hpp"

namespace upsetmc::solve {
namespace {

using study::Dimension;

/// A reliability closer to 0 or 1 than this leaves too few figures in its complement.
constexpr double least_complement = 1e-12;

[[noreturn]] void refuse_target(const std::string& cause, const std::string& fix = "") {
  throw InputError({"--target"}, cause,
                   !fix.empty() ? fix
                                : "write 'mttf >= 15 years', 'unreliability <= 1e-4' or "
                                  "'reliability >= 99.9% at 10 years', in quotes for the shell");
}

double positive_hours(std::string_view text) {
  const double hours = study::parse_quantity(trimmed(text), Dimension::duration, "", {"--target"});
  if (hours == 0) refuse_target("the time is zero", "give a time above zero");
  return hours;
}

}  // namespace

double Target::measure(const model::LifetimeCurve& curve,
                       const model::RunSettings& settings) const {
  if (of_mttf) return curve.mttf();
  const std::optional<double> hours = at_hours ? at_hours : settings.mission_hours;
  return hours ? curve.unreliability(*hours) : std::nan("");
}

std::string Target::show(double measured, int digits) const {
  return of_mttf ? readable_duration(measured, digits) : readable_number(measured, digits);
}

std::string Target::text() const {
  return fmt::format("{} {} {}{}", ascii_lower(measure_name()),
                     at_least ? ">=" : "<=", show(bound, 7),
                     at_hours ? " at " + readable_duration(*at_hours, 7) : "");
}

Target read_target(const std::string& text) {
  struct Relation {
    std::string_view sign;
    std::optional<bool> at_least;  ///< None for "=", which means "or better".
  };
  static constexpr std::array<Relation, 10> relations{{{">=", true},
                                                       {"<=", false},
                                                       {"=>", true},
                                                       {"=<", false},
                                                       {"≥", true},
                                                       {"≤", false},
                                                       {">", true},
                                                       {"<", false},
                                                       {"==", std::nullopt},
                                                       {"=", std::nullopt}}};
  const std::string plain = study::decode_text(text, "--target");
  const auto* relation = std::find_if(relations.begin(), relations.end(), [&](const Relation& r) {
    return plain.find(r.sign) != std::string::npos;
  });
  if (relation == relations.end()) refuse_target(in_quotes(plain) + " compares nothing");
  const std::size_t sign = plain.find(relation->sign);
  const std::string name = ascii_lower(trimmed(plain.substr(0, sign)));
  std::string bound(trimmed(plain.substr(sign + relation->sign.size())));
  if (name != "mttf" && name != "unreliability" && name != "reliability") {
    refuse_target(in_quotes(name) + " is not mttf, unreliability or reliability");
  }

  Target target{name == "mttf", relation->at_least.value_or(name != "unreliability")};
  if (target.of_mttf) {
    target.bound = positive_hours(bound);
    return target;
  }
  if (const std::size_t at = ascii_lower(bound).find(" at "); at != std::string::npos) {
    target.at_hours = positive_hours(bound.substr(at + 4));
    bound.resize(at);
  }
  target.bound = study::parse_quantity(bound, Dimension::number, "", {"--target"});
  if (target.bound == 0 || target.bound >= 1) {
    refuse_target(in_quotes(bound) + " does not lie between 0 and 1",
                  "give a probability such as 1e-4, or a percentage such as 99.9%");
  }
  if (name == "reliability") {
    if (std::min(target.bound, 1 - target.bound) < least_complement) {
      refuse_target("the reliability is too close to 0 or 1", "give the unreliability instead");
    }
    target.bound = 1 - target.bound;
    target.at_least = !target.at_least;
  }
  return target;
}

}  // namespace upsetmc::solve
