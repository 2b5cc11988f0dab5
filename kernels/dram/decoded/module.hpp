#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <exception>
#include <optional>
#include <vector>

#include "kernels/core/block.hpp"
#include "kernels/dram/arrivals.hpp"
#include "kernels/dram/decoded/block_reader.hpp"
#include "kernels/dram/decoded/counters.hpp"

namespace upsetmc::kernels::dram::decoded {

inline constexpr std::uint64_t most_reads_in_trial = 100'000'000;

/// A trial passed that limit.
class TooManyReads : public std::exception {};

struct BadRead {
  Cause cause;
  double silent_share = 0;
};

/// One module as its faults arrive. Each thread needs its own copy.
///
/// When a fault arrives, the blocks that it covers are read in a random order, and the first bad
/// read is the module's failure.
class Module {
 public:
  /// See RankDecoder for `silent_by_weight`.
  explicit Module(const Design& design, std::vector<double> silent_by_weight = {});

  const Arrivals& arrivals() const { return arrivals_; }
  /// Per hour, of the kinds of fault that can spoil a read with no other fault or weak cell.
  double rate_of_lone_dangers() const { return rate_of_lone_dangers_; }
  /// The probability that a block without a fault is suspect.
  double weak_suspects() const { return weak_suspects_; }

  void start_trial(const StopToken& stop);
  /// Puts a new module in this one's place.
  void renew();
  std::optional<BadRead> strike(Draws& draws, double hours);
  /// Reads so many blocks that have no fault. `point` is a unit exponential variate.
  std::optional<BadRead> read_healthy(Draws& draws, double blocks, double point);
  /// Reads so many suspects among those blocks, and counts them by their Read.
  std::array<std::uint64_t, 3> sample_healthy(Draws& draws, std::uint64_t suspects);

 private:
  /// The blocks of a region that lie in no smaller one of the list.
  struct Part {
    Region region;
    std::uint64_t blocks = 0;
  };
  /// The kind that marks retired pages, which are kept among the permanent faults.
  static constexpr std::uint16_t retired = kind_count;

  bool is_lone_danger(Mode mode);
  Fault draw_fault(Draws& draws) const;
  void pass_time(double hours);
  void keep(const Fault& fault, double hours);
  void retire(Region region);
  std::uint64_t blocks_in(const Region& region) const;
  void gather_overlapping(const Region& region);
  /// Cuts a region where the gathered faults end, into `parts_`. Retired parts are left out.
  void cut(const Region& region);
  std::optional<BadRead> read_covered(Draws& draws, const Fault& fault);
  /// How many of these blocks are read before a bad one, if any is bad.
  std::optional<double> first_bad(Draws& draws, double blocks, double suspects, double point);
  void work(std::uint64_t amount);

  Design design_;
  BlockReader reader_;
  Arrivals arrivals_;
  double rate_of_lone_dangers_ = 0;
  double weak_suspects_ = 0;
  std::array<double, kind_count> kind_bounds_{};
  std::array<bool, mode_count> lone_danger_{};

  /// Transient faults that the on-die code corrects are hidden from the rank's scrubber.
  FaultSet permanent_, transient_, hidden_;
  double scrubs_done_ = 0, die_scrubs_done_ = 0;
  std::deque<std::pair<double, Region>> to_retire_;
  std::uint64_t pages_retired_ = 0;

  std::vector<Fault> overlapping_, covering_;
  std::vector<Part> parts_;
  std::uint64_t faults_in_trial_ = 0, reads_in_trial_ = 0, work_since_poll_ = 0;
  StopToken stop_;
};

}  // namespace upsetmc::kernels::dram::decoded
