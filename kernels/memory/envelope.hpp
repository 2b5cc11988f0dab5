#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/memory.hpp"
#include "kernels/memory/row.hpp"

namespace upsetmc::kernels::memory {

/// How far back a row's past can matter: the chance that it does from further back is below
/// 2^-60, which no variate resolves. `never` where reads are too slow to give such a bound.
double look_back_hours(const Memory& memory, const Region& region);

/// The ways in which strikes can cover one given word of a region.
class Hits {
 public:
  struct Shape {
    std::uint32_t length;
    std::uint32_t offset;  ///< From the burst's first cell to its first in the word.
    std::uint32_t reach;   ///< The most errors that it can add to the word.
    /// Its first flip is at one of so many places in a symbol, from `first_place` on.
    std::uint32_t first_place;
    std::uint32_t places;
    double share;
  };

  Hits(const Memory& memory, const Region& region);

  /// For each hour of exposure.
  double rate() const { return rate_; }
  /// The chance that it takes exactly `count` hits to reach more than `room` errors.
  double chance(std::uint32_t count, std::uint32_t room) const {
    return chances_[count * rooms_ + room];
  }
  /// The first of `count` hits, given that it takes exactly those to reach more than `room`.
  const Shape& draw(std::uint32_t count, std::uint32_t room, Draws& draws) const;
  /// A burst of that shape on the word `victim` of its row.
  Burst aim(const Shape& shape, std::uint32_t victim, Draws& draws) const {
    const bool wraps = victim < shape.offset;
    return {victim + (wraps ? region_->interleave : 0) - shape.offset,
            region_->symbol_bits == 1 ? static_cast<std::uint32_t>(draws.below(region_->word_bits))
                                      : first_bit(shape, wraps, draws),
            shape.length};
  }

 private:
  /// In a symbol code. A burst that `wraps` round the row's words begins one bit earlier.
  std::uint32_t first_bit(const Shape& shape, bool wraps, Draws& draws) const;
  double weight(const Shape& shape, std::uint32_t count, std::uint32_t room) const;

  const Region* region_;
  double rate_ = 0;
  std::vector<Shape> shapes_;
  std::uint32_t rooms_ = 0;
  std::vector<double> chances_;
};

/// A Poisson stream of candidates, each a run of `hits` hits on one word that would raise its
/// alarm. The earlier hits lie either uniformly within `span` of the last, or, if `decay` is not 0,
/// at exponential gaps of that rate. All lengths are exposures.
struct Channel {
  std::size_t region = 0;
  std::uint32_t hits = 1;
  double rate = 0;
  double span = 0;
  double decay = 0;
  double log_excess = 0;  ///< Of the factor by which the gaps' bound was raised to hold everywhere.
  /// How long before the first hit another word of the row may have begun the excursion.
  double lead = 0;
  double vicinity = 0;  ///< A strike further than this from a hit cannot meet what that did.
};

/// What makes a channel's candidate *crowded*: an excursion that began before its first hit, or a
/// strike within the vicinity at one of the corrects + 1 places where the engine may look for one.
struct Crowding {
  double lead_odds = 0;
  double strikes = 0;  ///< Expected in all those vicinities.

  double share() const { return (lead_odds - std::expm1(-strikes)) / (1 + lead_odds); }
};
Crowding crowding_of(const Memory& memory, const Channel& channel);

/// The candidate streams that hold until the exposure reaches `end`.
struct Stage {
  double end = 0;
  double rate = 0;
  std::vector<Channel> channels;
};

/// Streams that are at least as dense as the alarms of a memory, for thinning. A young memory has
/// had no time for long runs of hits, so the bound rises in stages.
class Envelope {
 public:
  explicit Envelope(const Memory& memory);

  /// Valid until the next call. The last stage has no end.
  const Stage& stage(std::size_t index);
  /// Its bounds hold at every age.
  const Stage& last_stage() const { return last_; }
  const Hits& hits(std::size_t region) const { return hits_[region]; }
  double look_back(std::size_t region) const { return look_backs_[region]; }

 private:
  using Line = Profile::Line;

  Stage stage_until(double end) const;
  void add_channels(std::size_t region, const std::vector<Line>& lines, Stage& stage) const;
  double next_record_factor(double exposure) const;

  const Memory& memory_;
  std::vector<Hits> hits_;
  std::vector<double> look_backs_;
  double growth_ = 2;
  double first_end_ = 0;
  Stage last_;
  std::vector<Stage> stages_;
};

}  // namespace upsetmc::kernels::memory
