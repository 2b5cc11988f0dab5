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
/// `slice_cycles` is what one slice needs after the warm-up.
Stimulus read_stimulus(model::Input& input, const study::Table& table, const Design& design,
                       std::uint64_t warm_up, std::uint64_t slice_cycles);
Stimulus read_dump(model::Input& input, const study::Table& table, const Design& design,
                   const study::TextFile& file, std::uint64_t warm_up);
std::shared_ptr<const Exposure> read_exposure(model::Input& input, const study::Table& table,
                                              const Design& design);
/// Sets what is tripled, in a setup that lacks only that and the rate of its faults.
void read_hardening(model::Input& input, const study::Table& table, Setup& setup);
void refuse_oversize(const study::Table& table, const Setup& setup);
/// Sets the law, dose and clock of a setup that has everything else.
void read_faults(model::Input& input, const study::Table& table, Setup& setup);
/// Refuses a loop that does not settle without faults, and warns of an alarm that is not quiet.
void check_fault_free_run(model::Input& input, const Setup& setup);

/// A short dump can hold many cycles of many inputs, so reading stops where the golden run's
/// limit is sure to be passed.
std::uint64_t most_recorded_cycles(std::size_t columns);
/// Warns of each input that is among the `suspects` and drives a set or reset or, with `or_clock`,
/// a clock pin or a latch's enable.
void warn_of_controls(model::Input& input, const Design& design, const std::vector<bool>& suspects,
                      bool or_clock, const Origin& origin, const std::string& trouble);

/// The cells that a value names: "all", "gates", "flip-flops" or name patterns.
struct CellChoice {
  enum class Kind { all, gates, flip_flops, named } kind = Kind::all;
  std::string key;

  explicit CellChoice(const study::Value& value);
  std::vector<bool> cells(model::Input& input, const study::Value& value,
                          const Netlist& netlist) const;
};

/// The name patterns of a value, as one line for a key.
std::string patterns_key(const study::Value& patterns);
/// Refuses `pattern`, showing the name nearest to it. `words` may be empty.
[[noreturn]] void refuse_unmatched(const study::Value& pattern, const Netlist& netlist,
                                   const std::string& what, const std::string& words);

}  // namespace upsetmc::circuit
