#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/circuit/program.hpp"
#include "kernels/core/random.hpp"

namespace upsetmc::kernels::circuit {

/// How the hits of a slice are drawn.
struct StrikeLaw {
  enum class Kind {
    independent,   ///< Each target in each cycle, with probability rate * weight.
    at_least_one,  ///< The same, given that the slice has a hit.
    exactly,       ///< `faults` different pairs of cycle and target, one after another by weight.
  };

  /// What a hit does: it inverts a cell, or holds one of its outputs for the whole slice.
  enum class Effect { transient, stuck_at_either, stuck_at_0, stuck_at_1 };

  Kind kind = Kind::independent;
  double rate = 0;
  std::uint32_t faults = 0;
  double latching = 1;  ///< The chance that a hit on a gate takes effect.
  Effect effect = Effect::transient;

  bool sticks() const { return effect != Effect::transient; }
};

struct Target {
  double weight = 0;  ///< Above 0.
  bool gate = false;
};

/// The targets laid end to end on a line, each as long as its hazard -log(1 - p), or its weight.
class TargetLine {
 public:
  TargetLine(const std::vector<Target>& targets, const StrikeLaw& law);

  const StrikeLaw& law() const { return law_; }
  double length() const { return starts_.back(); }
  double start(std::size_t target) const { return starts_[target]; }
  bool is_gate(std::size_t target) const { return gates_[target]; }
  /// The target at a point of the line, in constant time on average.
  std::uint32_t find(double point) const;

 private:
  StrikeLaw law_;
  std::vector<double> starts_;
  std::vector<bool> gates_;
  std::vector<std::uint32_t> guide_;  ///< The first target of each equal stretch of the line.
  double stretches_per_unit_ = 0;
};

struct Hit {
  std::uint32_t cycle = 0;
  std::uint32_t target = 0;
  std::uint32_t lane = 0;
  bool takes_effect = true;
};

/// Draws the hits of one pass after another, at a cost that follows their number.
class Strikes {
 public:
  static constexpr std::uint32_t most_cycles = 10'000'000;

  Strikes(const TargetLine& line, std::uint32_t cycles, const Block& block);

  void begin_pass();
  /// The next hit in order of cycle and target. After the last, its cycle is the slice's length.
  Hit next();
  /// For a stuck-at fault: the level, and which of a cell's `outputs` is held at it.
  std::pair<bool, std::uint32_t> draw_stuck_output(std::uint32_t outputs);

 private:
  /// Cycle, target and lane in one word that sorts in that order.
  using Key = std::uint64_t;

  Key draw_independent();
  void plan_first_hits();
  void plan_exact_hits();
  double truncated_exponential(double chance_below_limit);

  const TargetLine& line_;
  std::uint32_t cycles_;
  StopToken stop_;
  Draws draws_;

  std::vector<Key> planned_;  ///< Sorted, and closed by the end of the slice.
  std::size_t next_planned_ = 0;
  std::array<Key, pass_trials> first_hits_{};
  Key next_independent_ = 0;
  /// The first cycle, target and lane that the independent hits have not yet passed.
  Hit frontier_;
};

}  // namespace upsetmc::kernels::circuit
