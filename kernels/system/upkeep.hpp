#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "kernels/system/rate_tree.hpp"
#include "kernels/system/tree_state.hpp"

namespace upsetmc::kernels::system {

/// When things happen in a trial whose components wear in phases, age, are inspected or take a
/// fixed time to repair. What has a constant rate is a clock, and the rest is an appointment. The
/// engine decides which comes next, so that it alone holds the probability of a path.
///
/// An inspection is booked only once it has something to find, so an idle one costs nothing.
class Upkeep {
 public:
  struct Moment {
    TreeState& machine;
    Draws& draws;
    double hours;
  };
  /// If `fails`, the engine has yet to fail the component. Anything else is already done.
  struct Event {
    Node component = 0;
    bool fails = false;
  };

  explicit Upkeep(const TreeState& pristine);

  /// Begins a trial, after the machine's failures at the start.
  void start(const Moment& now);
  /// Catches up with what the last event did to the machine.
  void follow(const Moment& now);

  const RateTree& clocks() const { return clocks_; }
  Event ring(std::size_t clock, const Moment& now);
  /// The time of the next appointment, or `never`.
  double next_appointment();
  Event keep_appointment(const Moment& now);

 private:
  struct Condition {
    std::uint32_t phase = 0;
    bool broken = false;
    bool repairing = false;
    bool immune = false;
    bool touched = false;
    // An ageing component had `life_left` at the time `since`, and spends it at `speed`.
    double life_left = 0;
    double since = 0;
    double speed = 0;
    std::uint64_t version = 0;  ///< Of its one appointment to wear out that still holds.
  };
  struct Round {
    double began = 0;
    bool booked = false;
  };
  struct Appointment {
    enum class Kind : std::uint8_t { repair_ends, inspection, wears_out };

    double hours = 0;
    Kind kind = Kind::repair_ends;
    std::uint32_t index = 0;
    std::uint64_t version = 0;

    bool operator>(const Appointment& other) const {
      return std::tie(hours, kind, index, version) >
             std::tie(other.hours, other.kind, other.index, other.version);
    }
  };

  Condition& touch(Node component);
  void make(const Appointment& appointment);
  void update(Node component, const Moment& now);
  void begin_life(Node component, const Moment& now);
  void begin_repair(Node component, const Moment& now);
  void book_inspections(Node component, const Moment& now);
  Event inspect(std::uint32_t index, const Moment& now);
  Event end_repair(Node component, const Moment& now);
  void renew(Node component, const Moment& now);

  RateTree clocks_;  ///< The wear of each component, then the repair of each.
  std::vector<std::vector<std::uint32_t>> inspections_of_;
  std::vector<Node> drawn_at_start_;  ///< Those that age, or may be immune.
  std::vector<Condition> conditions_;
  std::vector<Node> touched_;
  std::vector<Round> rounds_;
  std::vector<Appointment> calendar_;  ///< A heap, earliest first.
  std::vector<Node> mended_;
};

}  // namespace upsetmc::kernels::system
