#pragma once

#include <cstdint>
#include <exception>
#include <vector>

namespace upsetmc::system {

/// 0 and 1 are the ends of every diagram.
using Vertex = std::uint32_t;

struct VertexTest {
  static constexpr std::uint32_t no_variable = ~std::uint32_t{0};

  std::uint32_t variable = no_variable;
  Vertex low = 0;
  Vertex high = 0;
  bool operator==(const VertexTest&) const = default;
};

/// The vertices of one diagram under construction, each held once, and the results of recent
/// operations on them. The libraries that do this keep one global table, while the cases of a sweep
/// are solved on several threads.
class VertexTable {
 public:
  /// The allowance is spent. Everything stays valid, so the work may go on with a larger one.
  class OutOfSteps : public std::exception {};
  /// An operation, by its arguments.
  using Key = VertexTest;

  /// The memory for results grows with the vertices, and starts with room for `expected` of them.
  explicit VertexTable(std::size_t expected = 0);

  const VertexTest& operator[](Vertex vertex) const { return tests_[vertex]; }
  std::size_t size() const { return tests_.size(); }
  std::uint64_t steps() const { return steps_; }
  void allow_steps(std::uint64_t total) { most_steps_ = total; }

  Vertex vertex(const VertexTest& test) {
    std::size_t slot = slot_of(test);
    for (; slots_[slot] != 0; slot = (slot + 1) & (slots_.size() - 1)) {
      if (tests_[slots_[slot]] == test) return slots_[slot];
    }
    const Vertex added = slots_[slot] = static_cast<Vertex>(tests_.size());
    tests_.push_back(test);
    if (2 * tests_.size() > slots_.size()) grow();
    return added;
  }

  /// The remembered result, or else `compute()`, which costs a step.
  template <class Compute>
  Vertex recall(const Key& key, Compute compute) {
    if (const Memo& memo = memos_[slot_of(key) / slots_a_memo]; memo.key == key) return memo.result;
    if (++steps_ > most_steps_) throw OutOfSteps();
    const Vertex result = compute();
    memos_[slot_of(key) / slots_a_memo] = {key, result};
    return result;
  }

 private:
  struct Memo {
    Key key;
    Vertex result = 0;
  };
  static constexpr std::size_t slots_a_memo = 4;

  std::size_t slot_of(const VertexTest& test) const {
    const std::uint64_t mixed = test.variable * 0x9E3779B97F4A7C15U +
                                test.low * 0xC2B2AE3D27D4EB4FU + test.high * 0xD6E8FEB86659FD93U;
    return mixed >> shift_;
  }
  void grow();

  std::vector<VertexTest> tests_;
  std::vector<Vertex> slots_;  ///< Open addressing, with 0 for an empty slot.
  std::vector<Memo> memos_;    ///< A newer result takes an older one's place.
  unsigned shift_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t most_steps_ = 0;
};

}  // namespace upsetmc::system
