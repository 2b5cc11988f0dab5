#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "store/case_state.hpp"
#include "study/source.hpp"

// What rank 0 and the ranks say to each other. Rank 0's own threads use the same messages.
namespace upsetmc::run {

/// Blocks of one case, in the hands of one rank.
struct Lease {
  std::uint64_t case_index = 0;
  std::uint64_t block_trials = 1;
  store::BlockRange blocks;
  double seconds_per_block = 0;  ///< The model's forecast.

  double seconds() const { return seconds_per_block * static_cast<double>(blocks.size()); }
  /// Splits off the first `count` blocks.
  Lease take_front(std::uint64_t count) {
    Lease front = *this;
    front.blocks.end = blocks.begin += count;
    return front;
  }
};

struct Order {
  enum class Kind : std::uint8_t {
    work,       ///< Take these leases.
    share,      ///< Hand back half of what has not been started, if that is worth it.
    flush,      ///< Report all that is done.
    stop,       ///< The same, and then leave.
    roll_call,  ///< Say anything.
    forget,     ///< Drop all leases and unreported results: other ranks have them now.
  };

  Kind kind = Kind::work;
  std::vector<Lease> leases;
};

struct CaseResult {
  std::uint64_t case_index = 0;
  store::CaseState state;
};

/// Ordered by urgency.
enum class Need : std::uint8_t { none, soon, now };

struct Failure {
  enum class Kind : std::uint8_t { none, input, run, bug };

  Kind kind = Kind::none;
  std::string message;

  static Failure from_current_exception();
  /// Throws it again, unless it is none.
  void raise() const;
};

struct Report {
  std::vector<CaseResult> results;
  std::vector<Lease> returned;
  Need need = Need::none;
  /// Tells a fresh need from one that crossed with a grant.
  std::uint64_t grants_seen = 0;
  bool answers_share = false;
  bool answers_flush = false;
  bool answers_stop = false;
  bool answers_roll_call = false;
  bool answers_forget = false;
  bool signalled = false;
  bool fused_arithmetic = true;
  Failure failure;
};

/// For Order, Report and study::Source, between ranks that run the same program.
template <class T>
std::string encode(const T& value);
template <class T>
T decode(const std::string& bytes);

}  // namespace upsetmc::run
