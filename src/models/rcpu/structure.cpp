#include "models/rcpu/structure.hpp"

#include <cmath>
#include <limits>
#include <optional>

namespace upsetmc::rcpu {
namespace {

/// Every structure is a shared block in series with a main channel, which a second one may back
/// up. Each number is the sum of the rates or hazards in its block.
struct Blocks {
  double shared = 0;
  double main = 0;
  std::optional<double> second;
};

Blocks blocks_of(Structure structure, const Parts& parts) {
  const double channel = parts.hardware + parts.software;
  switch (structure) {
    case Structure::st0:
      return {parts.diagnostics, channel, std::nullopt};
    case Structure::st1:
      return {parts.diagnostics, channel, channel};
    case Structure::st2:
      return {parts.diagnostics, channel, parts.hardware + parts.backup_software};
    case Structure::st3:
      return {parts.diagnostics, channel, parts.backup_hardware + parts.backup_software};
    case Structure::st4:
      break;
  }
  return {parts.diagnostics + parts.software, parts.hardware, parts.hardware};
}

double works(double hazard) { return std::exp(-hazard); }
double fails(double hazard) { return -std::expm1(-hazard); }

class StructureCurve : public model::LifetimeCurve {
 public:
  StructureCurve(Structure structure, const Parts& rates) : structure_(structure), rates_(rates) {}

  double unreliability(double hours) const override {
    return rcpu::unreliability(structure_, hazards_after(rates_, hours));
  }
  double reliability(double hours) const override {
    return rcpu::reliability(structure_, hazards_after(rates_, hours));
  }
  /// The time until the shared block or the main channel fails, and then, if it was the main
  /// channel and the second still works, the rest of that one's life.
  double mttf() const override {
    if (eventual_failure() == 0) return std::numeric_limits<double>::infinity();
    const auto [shared, main, second] = blocks_of(structure_, rates_);
    const double first_leg = 1 / (shared + main);
    return second ? first_leg + main / (shared + main + *second) / (shared + *second) : first_leg;
  }
  double eventual_failure() const override {
    const auto [shared, main, second] = blocks_of(structure_, rates_);
    return shared > 0 || (main > 0 && second.value_or(main) > 0) ? 1 : 0;
  }

 private:
  Structure structure_;
  Parts rates_;
};

}  // namespace

std::string name_of(Structure structure) {
  return "St" + std::to_string(static_cast<int>(structure));
}

std::vector<std::string> names_of(std::span<const Structure> structures) {
  std::vector<std::string> names;
  for (const Structure structure : structures) names.push_back(name_of(structure));
  return names;
}

Parts hazards_after(const Parts& rates, double hours) {
  Parts hazards;
  for (const PartKind& kind : part_kinds) {
    if (rates.*kind.member > 0) hazards.*kind.member = rates.*kind.member * hours;
  }
  return hazards;
}

Parts hazards_of(const Parts& probabilities) {
  Parts hazards;
  for (const PartKind& kind : part_kinds) {
    hazards.*kind.member = std::abs(std::log(probabilities.*kind.member));
  }
  return hazards;
}

double unreliability(Structure structure, const Parts& hazards) {
  const auto [shared, main, second] = blocks_of(structure, hazards);
  return fails(shared) + works(shared) * fails(main) * (second ? fails(*second) : 1);
}

double reliability(Structure structure, const Parts& hazards) {
  const auto [shared, main, second] = blocks_of(structure, hazards);
  return works(shared) * (works(main) + (second ? fails(main) * works(*second) : 0));
}

std::shared_ptr<const model::LifetimeCurve> lifetime_curve(Structure structure,
                                                           const Parts& rates) {
  return std::make_shared<StructureCurve>(structure, rates);
}

}  // namespace upsetmc::rcpu
