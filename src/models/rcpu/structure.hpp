#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "models/interface/curve.hpp"

namespace upsetmc::rcpu {

enum class Structure { st0, st1, st2, st3, st4 };
inline constexpr std::size_t structure_count = 5;

std::string name_of(Structure structure);
std::vector<std::string> names_of(std::span<const Structure> structures);

/// One number for each kind of part: its rate, its probability of working, or its hazard, which is
/// rate x time or -log(probability).
struct Parts {
  double hardware = 0;
  double software = 0;
  double backup_hardware = 0;
  double backup_software = 0;
  double diagnostics = 0;
};

struct PartKind {
  std::string_view name;
  double Parts::*member;
};
inline constexpr std::array<PartKind, 5> part_kinds = {
    {{"hardware", &Parts::hardware},
     {"software", &Parts::software},
     {"backup_hardware", &Parts::backup_hardware},
     {"backup_software", &Parts::backup_software},
     {"diagnostics", &Parts::diagnostics}}};

Parts hazards_after(const Parts& rates, double hours);
Parts hazards_of(const Parts& probabilities);

/// Neither loses digits, however small it is.
double unreliability(Structure structure, const Parts& hazards);
double reliability(Structure structure, const Parts& hazards);

std::shared_ptr<const model::LifetimeCurve> lifetime_curve(Structure structure, const Parts& rates);

}  // namespace upsetmc::rcpu
