#pragma once

#include "models/circuit/setup.hpp"
#include "models/interface/model_kind.hpp"

namespace upsetmc::circuit {

inline constexpr std::uint64_t most_golden_bytes = std::uint64_t{512} << 20U;

Setup read_setup(model::Input& input);

// The parts of read_setup. Each reads its own keys of `[circuit]`.

std::shared_ptr<const Design> read_design(model::Input& input, const study::Table& table);
std::shared_ptr<const Observation> read_observation(model::Input& input, const study::Table& table,
                                                    const Design& design);
/// `least_cycles` is what one slice needs.
Stimulus read_stimulus(model::Input& input, const study::Table& table, const Design& design,
                       std::uint64_t least_cycles);
/// Sets the exposure, law, dose and clock of a setup that has everything else.
void read_faults(model::Input& input, const study::Table& table, Setup& setup);

/// The name patterns of a value, as one line for a key.
std::string patterns_key(const study::Value& patterns);
/// Refuses `pattern`, showing the name nearest to it.
[[noreturn]] void refuse_unmatched(const study::Value& pattern, const Netlist& netlist,
                                   const std::string& what, const std::string& words);

}  // namespace upsetmc::circuit
