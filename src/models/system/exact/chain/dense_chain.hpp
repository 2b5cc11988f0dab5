#pragma once

#include <Eigen/Core>
#include <vector>

#include "models/system/exact/chain/uniformised_chain.hpp"

// Transition matrices of small chains. No entry is negative, so each keeps its relative accuracy.
namespace upsetmc::system {

/// Each row is a distribution over the states.
using Distributions = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Distributions unit_matrix(const Chain& chain);
/// Moves each row on by a time that holds at most half a jump on average.
void advance_briefly(const UniformisedChain& jumps, double mean_jumps, Distributions& rows);
/// `rows` after one more step of `matrix`.
Distributions advanced(const Distributions& rows, const Distributions& matrix);
/// The matrix, its square, the square of that and so on, until they no longer change.
std::vector<Distributions> squares_to_the_limit(Distributions matrix);

/// The readouts of a chain without tests, in the long run. Throws Unsolved.
std::vector<double> long_run_readouts(const Chain& chain);

}  // namespace upsetmc::system
