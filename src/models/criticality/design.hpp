#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "models/interface/model_kind.hpp"

namespace upsetmc::criticality {

/// What the study gives for a component. An intermediate that is given is not computed.
struct Component {
  std::string name;
  Origin origin;
  std::optional<double> hours;
  std::optional<double> severity;

  std::optional<double> time_share;
  std::optional<double> tmio;
  std::optional<double> complexity;
  std::optional<double> impact;
  std::optional<double> propagation;

  std::optional<double> static_complexity;
  std::optional<double> error_ratio;
};

/// A message between components, which are indices into Design::components.
struct Message {
  std::size_t from = 0;
  std::size_t to = 0;
  double severity = 0;  ///< 0 in a scenario without severities.
  double repeats = 1;   ///< As if it were written this many times in a row.
};

template <class T>
using ByComponent = std::map<std::size_t, T>;

struct Scenario {
  std::string name;
  double weight = 0;
  double loops = 1;
  std::vector<Message> messages;  ///< Without those to or from the environment.
  ByComponent<double> given_mio;
  ByComponent<double> given_consequence;

  bool has_severities() const { return !messages.empty() && messages.front().severity > 0; }
};

/// A `[criticality]` table as it was read.
struct Design {
  std::vector<Component> components;
  std::vector<Scenario> scenarios;
  bool with_propagation = true;
  std::optional<double> propagation_scale;  ///< The largest computed one; none leaves them raw.
};

Design read_design(const study::Table& table, model::Input& input);

}  // namespace upsetmc::criticality
