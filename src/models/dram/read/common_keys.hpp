#pragma once

#include <array>
#include <cstdint>

#include "kernels/dram/fleet.hpp"
#include "study/value.hpp"

/// The keys that a DRAM has with or without decoders.
namespace upsetmc::dram {

std::uint64_t read_modules(const study::Table& dram);
/// `defaults` may be null.
kernels::dram::Geometry read_geometry(const study::Table& dram, std::uint64_t most_pins,
                                      const kernels::dram::Geometry* defaults);
/// `never` if there is no scrubber.
double read_scrub_hours(const study::Value& interval);
/// Per chip per hour, by kind.
std::array<double, kernels::dram::kind_count> read_chip_rates(const study::Table& dram);
/// A table whose keys are modes of fault.
study::Table by_mode(const study::Value& value);

}  // namespace upsetmc::dram
