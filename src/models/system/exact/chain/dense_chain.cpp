#include "models/system/exact/chain/dense_chain.hpp"

#include <bit>
#include <cmath>

#include "base/text.hpp"

namespace upsetmc::system {
namespace {

/// Restoring each row's sum stands in for the diagonal, 1 minus the rest, whose rounding would
/// otherwise double with each squaring.
void make_stochastic(Distributions& rows) {
  for (Eigen::Index i = 0; i < rows.rows(); ++i) rows.row(i) /= rows.row(i).sum();
  rows = (rows.array() < negligible).select(0.0, rows);
}

/// What is left of a probability that is on its way to 0.
constexpr double vanishing = 1e10 * negligible;

/// A slow leak doubles an entry whenever the time doubles, so it is never taken for rest.
bool is_settled(std::span<const double> earlier, std::span<const double> later) {
  for (std::size_t i = 0; i < later.size(); ++i) {
    if (std::abs(later[i] - earlier[i]) > 1e-11 * later[i] + vanishing) return false;
  }
  return true;
}

std::span<double> entries_of(Distributions& rows) {
  return {rows.data(), static_cast<std::size_t>(rows.size())};
}

std::vector<double> limit_by_squaring(const UniformisedChain& jumps) {
  Distributions matrix = unit_matrix(jumps.chain());
  advance_briefly(jumps, 0.5, matrix);
  Distributions state(1, matrix.cols());
  std::ranges::copy(jumps.chain().initial, state.data());
  state = advanced(state, squares_to_the_limit(matrix).back());
  return {state.data(), state.data() + state.size()};
}

std::vector<double> limit_by_jumps(const UniformisedChain& jumps) {
  const Chain& chain = jumps.chain();
  const std::size_t most_jumps =
      4'000'000'000 / (chain.transitions.size() + 4 * chain.labels.size());
  std::vector<double> state = chain.initial;
  std::vector<double> next = state;
  std::vector<double> at_half = state;
  for (std::size_t jump = 1; jump <= most_jumps; ++jump) {
    jumps.step(state, next);
    state.swap(next);
    if (!std::has_single_bit(jump)) continue;
    if (jump >= 256 && is_settled(at_half, state)) {
      std::ranges::replace_if(
          state, [](double chance) { return chance < vanishing; }, 0.0);
      return state;
    }
    at_half = state;
  }
  throw Unsolved("a Markov chain of " + readable_count(chain.labels.size()) +
                     " states settles too slowly for its size",
                 "For an exact answer, give equal rates to the components that are alike.");
}

}  // namespace

Distributions unit_matrix(const Chain& chain) {
  const auto size = static_cast<Eigen::Index>(chain.labels.size());
  return Distributions::Identity(size, size);
}

void advance_briefly(const UniformisedChain& jumps, double mean_jumps, Distributions& rows) {
  const auto states = static_cast<std::size_t>(rows.cols());
  std::vector<double> term(states);
  std::vector<double> next(states);
  for (Eigen::Index i = 0; i < rows.rows(); ++i) {
    double* const row = rows.row(i).data();
    term.assign(row, row + states);
    bool matters = true;
    for (int jump = 1; matters && jump < 30; ++jump) {
      jumps.step(term, next);
      const double weight = mean_jumps / jump;
      matters = false;
      for (std::size_t k = 0; k < states; ++k) {
        row[k] += term[k] = next[k] * weight;
        matters |= term[k] > 1e-17 * row[k];
      }
    }
  }
  make_stochastic(rows);
}

Distributions advanced(const Distributions& rows, const Distributions& matrix) {
  Distributions product = rows * matrix;
  make_stochastic(product);
  return product;
}

std::vector<Distributions> squares_to_the_limit(Distributions matrix) {
  constexpr std::size_t most_squarings = 420;
  std::vector<Distributions> squares{std::move(matrix)};
  while (squares.size() <= most_squarings) {
    Distributions next = advanced(squares.back(), squares.back());
    if (is_settled(entries_of(squares.back()), entries_of(next))) {
      squares.emplace_back((next.array() < vanishing).select(0.0, next));
      return squares;
    }
    squares.push_back(std::move(next));
  }
  throw Unsolved("the lifetime is too long to compute", never_failing_parts);
}

std::vector<double> long_run_readouts(const Chain& chain) {
  constexpr std::size_t most_squared = 400;
  const UniformisedChain jumps(chain);
  std::vector<double> readouts;
  jumps.append_readouts(
      chain.labels.size() <= most_squared ? limit_by_squaring(jumps) : limit_by_jumps(jumps),
      readouts);
  return readouts;
}

}  // namespace upsetmc::system
