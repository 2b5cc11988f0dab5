#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace upsetmc::kernels {

/// The builds of the vector kernels that this processor runs, best first: "avx512", "avx2" and
/// "portable" on x86, or "neon" on Arm.
std::vector<std::string> available_isas();

/// Chooses a build for the whole process, while no kernel runs. False if it is not available.
bool select_isa(std::string_view name);

std::string current_isa();

/// Whether the current build fuses multiply and add. Builds that agree in this give the same bits.
bool fused_arithmetic();

}  // namespace upsetmc::kernels
