#include "models/system/exact/diagram/vertex_table.hpp"

#include <utility>

namespace upsetmc::system {

VertexTable::VertexTable(std::size_t expected)
    : tests_{{VertexTest::no_variable, 0, 0}, {VertexTest::no_variable, 1, 1}},
      slots_(256),
      memos_(slots_.size() / slots_a_memo),
      shift_(64 - 8) {
  while (memos_.size() < expected) grow();
}

void VertexTable::grow() {
  --shift_;
  slots_.assign(2 * slots_.size(), 0);
  for (Vertex vertex = 2; vertex < tests_.size(); ++vertex) {
    std::size_t slot = slot_of(tests_[vertex]);
    while (slots_[slot] != 0) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = vertex;
  }
  for (const Memo& memo : std::exchange(memos_, std::vector<Memo>(slots_.size() / slots_a_memo))) {
    memos_[slot_of(memo.key) / slots_a_memo] = memo;
  }
}

}  // namespace upsetmc::system
