#pragma once

#include <cstdint>
#include <vector>

#include "kernels/core/random.hpp"
#include "kernels/memory/decoders.hpp"
#include "kernels/memory/memory.hpp"

namespace upsetmc::kernels::memory {

/// Adjacent cells from bit `bit` of word `word` on. The row's last cell is next to its first.
struct Burst {
  std::uint32_t word = 0;
  std::uint32_t bit = 0;
  std::uint32_t length = 1;
};

/// The wrong bits of one row between two scrub passes, for the skip engine.
class Row {
 public:
  static constexpr std::uint32_t no_word = ~std::uint32_t{0};

  struct Damage {
    std::uint32_t errors = 0;  ///< In the worst word.
    /// The first word whose hits since it was last clean could make more errors than its code
    /// corrects. No word fails without raising this alarm.
    std::uint32_t alarm = no_word;
  };

  void reset(const Region& region);
  /// A word that the burst makes dirty draws the time of its next read.
  Damage strike(double time, const Burst& burst, Draws& draws);

  /// Whether the decoder passes any failed word as correct.
  bool silent(Decoders& decoders, std::size_t region) const;
  bool dirty(std::uint32_t word, double time) const;
  /// When reads will have cleared the row if nothing more strikes it; -never if it is clean.
  double clean_at() const;
  /// Keeps a dirty word from being read, until release() draws its next read.
  void hold(std::uint32_t word);
  void release(std::uint32_t word, double time, Draws& draws);

 private:
  struct Word {
    /// The errors that its hits since it was last clean could make. It is 0 exactly if the word is
    /// not in dirty_.
    std::uint32_t reach = 0;
    double read_at = never;
    std::vector<std::uint32_t> wrong;
  };

  double next_read(double time, Draws& draws) const;
  /// Cleans the word at this place in dirty_, and moves the last there.
  void clean(std::size_t place);

  const Region* region_ = nullptr;
  std::vector<Word> words_;
  std::vector<std::uint32_t> dirty_;
};

}  // namespace upsetmc::kernels::memory
