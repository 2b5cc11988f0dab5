#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernels/memory/memory.hpp"

namespace upsetmc::memory {

using kernels::never;
using kernels::memory::Memory;
using kernels::memory::Region;
using kernels::memory::Segment;

/// A memory as a study gives it: what the kernels need, and what only people do.
struct Design {
  struct Label {
    std::string name;
    std::uint32_t data_bits = 0;
  };

  Memory memory;
  std::vector<Label> labels;  ///< One for each region.

  double data_bytes(std::size_t region) const {
    return static_cast<double>(memory.regions[region].words()) * labels[region].data_bits / 8;
  }
  double data_bytes() const {
    double bytes = 0;
    for (std::size_t region = 0; region < labels.size(); ++region) bytes += data_bytes(region);
    return bytes;
  }
};

}  // namespace upsetmc::memory
