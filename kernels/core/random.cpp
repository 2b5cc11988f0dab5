#include "kernels/core/random.hpp"

#include <Random123/philox.h>

namespace upsetmc::kernels {
namespace {

enum PhiloxUse : std::uint64_t { seeding_lanes, naming_branches };

}  // namespace

StreamKey StreamKey::branch(std::uint64_t label) const {
  const auto mixed = r123::Philox4x64()({{substream, label, 0, 0}}, {{0, naming_branches}});
  return {seed, case_index, block, mixed[0], generator};
}

Stream::Stream(const StreamKey& key) : boost_(key) {
  for (std::size_t lane = 0; lane < stream_lanes; ++lane) {
    const auto words = r123::Philox4x64()({{key.case_index, key.block, key.substream, lane}},
                                          {{key.seed, seeding_lanes}});
    for (std::size_t word = 0; word < 4; ++word) state_[word * stream_lanes + lane] = words[word];
  }
}

}  // namespace upsetmc::kernels
