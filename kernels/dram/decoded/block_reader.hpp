#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/dram/decoded/chip_faults.hpp"
#include "kernels/dram/decoded/rank_decoder.hpp"
#include "kernels/dram/decoded/weak_cells.hpp"
#include "kernels/dram/fault_set.hpp"

namespace upsetmc::kernels::dram::decoded {

/// Reads blocks that lie under the same faults. A block is *suspect* unless a bound on its errors
/// shows that it must be read rightly, so only the suspects are ever drawn and decoded. Each thread
/// needs its own copy.
class BlockReader {
 public:
  /// See RankDecoder for `silent_by_weight`.
  explicit BlockReader(const Design& design, std::vector<double> silent_by_weight = {});

  const Layout& layout() const { return layout_; }
  bool is_hidden(const Fault& fault);

  /// Returns the probability that a block under these faults is suspect. Reorders them.
  double set_faults(std::span<Fault> faults);
  /// Whether those faults could not spoil a read without weak cells.
  bool needs_weak_cells() const { return needs_weak_cells_; }
  Read read_suspect(Draws& draws);
  /// After a bad read: the probability that it was an SDC, which stands in for what it was.
  double silent_share();

 private:
  using Shared = std::shared_ptr<const ChipFaults>;

  const Shared& chip_faults(std::span<const Fault> of_one_chip);
  /// How much harm weak cells must add before a read can be bad.
  std::uint32_t harm_needed();
  void draw_cells(Draws& draws, const ChipFaults& faults, std::uint32_t weak);
  void add_bit(Words& words, std::uint32_t chip, const Layout::Place& place) const;

  Design design_;
  Layout layout_;
  std::optional<code::Decoder> die_decoder_;
  RankDecoder rank_decoder_;
  WeakCells weak_cells_;
  std::map<std::vector<std::uint32_t>, Shared> known_;
  Shared healthy_;
  /// The chips that have faults, in order.
  std::vector<std::pair<std::uint32_t, Shared>> faulty_;
  std::vector<std::uint32_t> damaged_chips_;
  bool needs_weak_cells_ = true;
  std::vector<std::uint32_t> shapes_, cells_;
  Words errors_, fair_;
};

}  // namespace upsetmc::kernels::dram::decoded
