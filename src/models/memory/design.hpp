#pragma once

#include <cstdint>
#include <future>
#include <string>
#include <vector>

#include "kernels/memory/memory.hpp"

namespace upsetmc::memory {

using kernels::never;
using kernels::memory::Memory;
using kernels::memory::Region;
using kernels::memory::Scrubber;
using kernels::memory::Segment;

/// The share of a code's failures under single-bit upsets that its decoder passes as correct.
struct SilentShare {
  double value = 0;
  bool exact = true;
  bool operator==(const SilentShare&) const = default;
};

/// A memory as a study gives it: what the kernels need, and what only people do.
struct Design {
  struct Label {
    std::string name;
    std::uint32_t data_bits = 0;
    /// These two are for a named code. The share may take a second to count, so it waits until it
    /// is asked for.
    std::string code_name;
    std::shared_future<SilentShare> silent_share;
  };

  Memory memory;
  std::vector<Label> labels;  ///< One for each region.
  bool time_series = false;   ///< Whether the profile was given by times rather than durations.
  bool by_bandwidth = false;  ///< Whether a scrub interval follows from a size and a bandwidth.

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
