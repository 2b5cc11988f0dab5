#pragma once

#include <boost/container/small_vector.hpp>
#include <memory>
#include <optional>
#include <vector>

#include "models/memory/exact/word_states.hpp"

namespace upsetmc::memory {

/// The chance of each of a word's states, and then that it has failed. All arithmetic on them adds
/// and multiplies numbers that are not negative, so each keeps a small relative error however small
/// it is.
using Chances = boost::container::small_vector<double, 10>;

/// What some stretch of time does to a word's chances.
class Transition {
 public:
  /// The one that does nothing.
  explicit Transition(std::size_t states);

  void apply(Chances& chances) const;
  /// Becomes this stretch followed by whatever `later` does to a word's chances.
  template <class Later>
  void extend(Later later) {
    for (std::size_t from = 0; from < states_; ++from) {
      Chances chances = row(from);
      later(chances);
      set_row(from, chances);
    }
  }

 private:
  Chances row(std::size_t from) const;
  void set_row(std::size_t from, const Chances& chances);

  std::size_t states_;
  std::vector<double> entries_;
};

/// A transition any whole number of times over, by repeated squaring.
class Repeated {
 public:
  explicit Repeated(const Transition& once) : squares_{once} {}

  void apply(Chances& chances, double times) const;

 private:
  mutable std::vector<Transition> squares_;
};

/// The Markov chain of one word between scrub passes. Each bit flips at upset_rate, and the word is
/// cleared at read_rate.
class WordChain {
 public:
  WordChain(std::shared_ptr<const WordStates> word, double upset_rate, double read_rate);

  std::size_t states() const { return word_->failed + 1; }
  Chances clean() const;
  void advance(Chances& chances, double hours) const;
  /// -log of the chance of not having failed.
  double hazard(const Chances& chances) const;
  /// The same for a word that was clean `hours` ago.
  double hazard(double hours) const;
  /// How long reads take to make a word forget its past; `never` if they are too slow to say.
  double settling_hours() const { return shortcuts().settled_hours; }

 private:
  /// What makes hazard(hours) quick. Most chains of a long profile never need it.
  struct Shortcuts {
    /// The chance of having failed after j ticks, over j!, from the highest j down.
    std::vector<double> series;
    /// From then on the hazard is a straight line.
    double settled_hours = never;
    double settled_hazard = 0;
    double settled_slope = 0;
  };

  const Shortcuts& shortcuts() const;
  /// One tick of a Poisson clock that runs at event_rate_ in every state.
  void tick(const Chances& before, Chances& after) const;
  void advance_briefly(Chances& chances, double hours) const;
  double hazard_by_steps(double hours) const;

  std::shared_ptr<const WordStates> word_;
  double read_rate_;
  double event_rate_;
  double flip_;  ///< The chance that a tick flips one given bit.
  double read_;
  double step_hours_ = never;  ///< A power of two with at most one tick, on average.
  Repeated steps_;
  mutable std::optional<Shortcuts> shortcuts_;
};

}  // namespace upsetmc::memory
