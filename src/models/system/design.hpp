#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "kernels/system/tree.hpp"
#include "models/interface/case.hpp"

namespace upsetmc::system {

using kernels::system::Ageing;
using kernels::system::Component;
using kernels::system::Conventions;
using kernels::system::Dependency;
using kernels::system::Gate;
using kernels::system::GateKind;
using kernels::system::Inspection;
using kernels::system::Node;
using kernels::system::recovering_nodes;
using kernels::system::Tree;

/// A rate other than 0 lies between these, per hour, which keeps every lifetime within a double.
inline constexpr double least_rate = 1e-30;
inline constexpr double most_rate = 1e30;
inline bool is_usable_rate(double rate) {
  constexpr double rounding = 1 + 1e-15;  // Of 1 / "1e30 h", say.
  return rate == 0 || (rate * rounding >= least_rate && rate <= most_rate * rounding);
}

inline constexpr std::uint32_t most_phases = 1000;

/// A part of a fault tree as it was written, which refers to others by name.
struct Element {
  enum class Role { component, gate, dependency, inspection };
  /// Starts the name of a gate that the user did not name; no input holds it.
  static constexpr char unnamed = '\0';
  /// The threshold of a gate that fails when all its children have.
  static constexpr std::uint32_t all = 0;

  std::string name;
  Origin origin;
  Role role = Role::component;
  /// A gate's children, a dependency's trigger and then its dependents, a common cause's victims,
  /// or what an inspection looks at.
  std::vector<std::string> refers_to;

  Component component;
  std::shared_ptr<const model::Case> external;
  GateKind kind = GateKind::at_least;
  std::uint32_t threshold = 1;
  bool strict = false;
  bool constant = false;  ///< A gate that is meant to have no children.
  double probability = 1;
  /// An inspection's times, or those of a component's own periodic test if it has a period.
  Inspection inspection;
};

struct Draft {
  std::vector<Element> elements;
  std::string top;
  Origin top_origin;
  Conventions conventions;
  bool availability = false;
  bool from_open_psa = false;
  std::vector<std::pair<Origin, std::string>> warnings;
  std::string rate_pattern = "1 /h";  ///< A rate as the user wrote one.
};

/// A checked fault tree. Components keep the order in which they were written.
struct Design {
  std::shared_ptr<const Tree> tree;
  std::vector<std::string> names;  ///< Of each node.
  /// Of each component; null unless it is external.
  std::vector<std::shared_ptr<const model::Case>> externals;
  std::vector<std::pair<Origin, std::string>> warnings;
  std::string rate_pattern;
  bool from_open_psa = false;
};

/// Resolves the names and leaves out what cannot affect the top. Throws InputError for undefined
/// names, duplicates, cycles and combinations that have no meaning.
Design build_design(const Draft& draft);

/// An element's name as people see it.
std::string shown_name(const std::string& name);

}  // namespace upsetmc::system
