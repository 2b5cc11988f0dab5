#pragma once

#include <catch2/catch.hpp>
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

/// Of one statistical check, and the normal deviate that it stands for.
inline constexpr double false_alarm = 1e-5;
inline constexpr double most_sigmas = 4.42;

kernels::Tally run(const std::string& keys, const std::string& engine, double trials,
                   Overrides overrides = {});

inline Approx within(double value, double relative) { return Approx(value).epsilon(relative); }

/// Simpson's rule. The step should put a line of the grid at every scrub pass and change of rate.
double area_under(const model::LifetimeCurve& curve, double until, double step);

/// A small memory's lifetime by brute force: the forward equations over every pattern of wrong
/// cells in every row. It shares nothing with the product's closed forms or engines.
std::shared_ptr<const model::LifetimeCurve> brute_force(const memory::Memory& memory);

}  // namespace upsetmc::memory_tests
