#include "models/rcpu/exact/selection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "models/rcpu/exact/bisect.hpp"
#include "results/stats/survival.hpp"

namespace upsetmc::rcpu {
namespace {

/// So that rounding cannot fail a structure that is exactly as good as required.
constexpr double slack = 1 + 1e-12;

/// By channels, then software versions, then how unlike the two channels are.
constexpr std::array simplest_first = {Structure::st0, Structure::st4, Structure::st1,
                                       Structure::st2, Structure::st3};

double structure_hazard(Structure structure, const Parts& hazards) {
  return stats::cumulative_hazard(unreliability(structure, hazards),
                                  reliability(structure, hazards));
}

double allowed_hazard(const Comparison::Requirement& requirement) {
  return std::abs(std::log(requirement.probability)) * slack;
}

bool meets_at(Structure structure, const Comparison& comparison, double at, double allowed) {
  return structure_hazard(structure, comparison.hazards_at(at)) <= allowed;
}

std::vector<std::string> limiting_parts(Structure structure, const Parts& hazards, double allowed) {
  if (hazards.diagnostics > allowed) return {"diagnostics"};
  std::array<double, part_kinds.size()> without{};
  for (std::size_t i = 0; i < part_kinds.size(); ++i) {
    Parts perfect = hazards;
    perfect.*part_kinds[i].member = 0;
    without[i] = structure_hazard(structure, perfect);
  }
  std::vector<std::string> names;
  for (std::size_t i = 0; i < part_kinds.size(); ++i) {
    if (hazards.*part_kinds[i].member > 0 && without[i] <= std::ranges::min(without) * slack) {
      names.emplace_back(part_kinds[i].name);
    }
  }
  return names;
}

}  // namespace

RequirementCheck standing_of(Structure structure, const Comparison& comparison,
                             const Comparison::Requirement& requirement) {
  const double allowed = allowed_hazard(requirement);
  const auto meets = [&](double at) { return meets_at(structure, comparison, at, allowed); };
  RequirementCheck standing{meets(requirement.at)};
  if (comparison.over_time()) {
    constexpr double for_ever = std::numeric_limits<double>::infinity();
    // Certainty would otherwise seem to last until the unreliability stops underflowing.
    standing.threshold = allowed == 0 && !meets(for_ever) ? 0 : last_where(0, for_ever, meets);
  } else if (meets(0)) {
    standing.threshold = 0;
  } else if (meets(1)) {
    standing.threshold = std::nextafter(last_where(0, 1, [&](double at) { return !meets(at); }), 1);
  }
  if (!standing.meets) {
    standing.limited_by = limiting_parts(structure, comparison.hazards_at(requirement.at), allowed);
  }
  return standing;
}

Selection select(const Comparison& comparison, const Comparison::Requirement& requirement) {
  Selection selection{
      comparison.priorities().order_at(comparison.structures, requirement.at).front()};
  for (const Structure structure : simplest_first) {
    if (std::ranges::count(comparison.structures, structure) > 0 &&
        meets_at(structure, comparison, requirement.at, allowed_hazard(requirement))) {
      selection.meeting.push_back(structure);
    }
  }
  return selection;
}

}  // namespace upsetmc::rcpu
