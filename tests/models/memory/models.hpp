#pragma once

#include <string>
#include <vector>

#include "models/memory/design.hpp"
#include "support/studies.hpp"

namespace upsetmc::memory_tests {

using Overrides = std::vector<std::string>;

/// `keys` are the lines of `[memory]`, parted by semicolons.
std::string study_text(std::string keys);
model::Plan plan_of(const std::string& keys, const Overrides& overrides = {});
std::shared_ptr<const model::LifetimeCurve> curve_of(const std::string& keys,
                                                     const Overrides& overrides = {});
memory::Memory memory_of(const std::string& keys);

/// The paper's memory, but for its size and policy.
inline const std::string paper =
    "data_bits=32; check_bits=7; upset_rate='1e-5 /bit/day'; access_interval='10 s';"
    "scrub_interval='10 s';";
/// Words so small and so often struck that every correction term matters.
inline const std::string tiny =
    "data_bits=1; check_bits=3; upset_rate='0.1 /bit/h'; access_interval='1 h';"
    "scrub_interval='2 h';";

/// A small memory's lifetime by brute force: the forward equations over every pattern of wrong
/// cells in every row. It shares nothing with the product's closed forms or engines.
std::shared_ptr<const model::LifetimeCurve> brute_force(const memory::Memory& memory);

}  // namespace upsetmc::memory_tests
