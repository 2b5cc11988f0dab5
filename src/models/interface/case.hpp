#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "kernels/core/block.hpp"
#include "kernels/core/tally.hpp"
#include "models/interface/curve.hpp"
#include "models/interface/measure.hpp"
#include "results/findings/summary.hpp"

namespace upsetmc::model {

struct Target;

/// The `[run]` keys that every model shares.
struct RunSettings {
  std::uint64_t trials = 0;
  std::uint64_t seed = 0;
  /// When unreliability is reported: `mission`, or else the horizon.
  std::optional<double> mission_hours;
  double horizon_hours = std::numeric_limits<double>::infinity();
  double confidence = 0;
  std::optional<double> precision;
  kernels::Generator generator = kernels::Generator::xoshiro;
  std::string mission_text;  ///< `mission_hours` in the user's unit, for a sentence: "20000 h".
  std::shared_ptr<const Target> target;  ///< Null without `run.target`.

  /// Every stream of a run starts here, so that none escapes the seed or the generator.
  kernels::StreamKey stream(std::uint64_t case_index = 0, std::uint64_t block = 0) const {
    return {seed, case_index, block, 0, generator};
  }
};

/// How a case is simulated. It must follow from the case alone, never from the number of trials,
/// the machine or a timing, since the blocks fix the random streams.
struct Simulation {
  std::string engine;
  /// A block should take between about 0.1 ms and 1 s, or hold a single trial.
  std::uint64_t block_trials = 1;
  /// A rough cost on one core, for the forecast and the progress line.
  double seconds_per_trial = 0;
};

/// Adds one block's trials to a tally that may hold others. Each thread calls its own copy, so a
/// runner holds constant data by shared_ptr and scratch space by value.
using BlockRunner = std::function<void(const kernels::Block&, kernels::Tally&)>;

/// Fills `hours` with independent lifetimes from the stream `key`, for a part of a larger model.
/// Any value from `horizon` on may stand for a longer life. Copied for each thread, as above.
using LifetimeSampler = std::function<void(const kernels::StreamKey& key, double horizon,
                                           const kernels::StopToken&, std::span<double> hours)>;

/// What a case is described from.
struct CaseOutcome {
  const RunSettings& settings;
  const kernels::Tally* tally;  ///< Null when nothing was simulated, as under `exact`.
  const LifetimeCurve* curve;   ///< Null when there is no exact curve.
  bool plots;                   ///< Whether this case's plots will be shown.
};

/// One fully specified model. A sweep holds all its cases at once, so a case keeps its parameters
/// only and leaves heavy work to prepare() and exact(). Different cases are used concurrently.
class Case {
 public:
  virtual ~Case() = default;

  /// Nothing for a model with nothing to simulate. Throws InputError if it can only be solved.
  virtual std::optional<Simulation> simulation() const { return std::nullopt; }
  /// Called once on each rank that works on the case, and only if simulation() gives a value.
  virtual BlockRunner prepare(const kernels::StopToken& /*stop*/) const { return {}; }
  virtual Exact exact() const { return {nullptr, "this model has no closed form"}; }
  /// Adds what is particular to the model. A lifetime's common fields and plots are already set.
  virtual void describe(const CaseOutcome& /*outcome*/, findings::Findings& /*out*/) const {}

  /// One of the model's own measures in closed form; nothing where it has none. By default it is
  /// taken from describe(). `solve` and `[uncertainty]` ask thousands of times, so a model whose
  /// describe() is slow should override this.
  virtual std::optional<double> exact_measure(const Measure& measure,
                                              const RunSettings& settings) const;
  /// Nothing, unless a measure may jump or turn many times as `key` ("memory.scrub_interval")
  /// grows. `solve` finds a few broad peaks by itself.
  virtual std::optional<Irregularity> irregularity(const std::string& /*key*/) const {
    return std::nullopt;
  }

  /// Empty unless the case can be a component of a larger model, with a lifetime of its own kind.
  virtual LifetimeSampler sampler() const { return {}; }
  /// Constant failure rates, per hour, that the case offers to a larger model, by name.
  virtual std::vector<std::pair<std::string, double>> part_rates() const { return {}; }
};

}  // namespace upsetmc::model
