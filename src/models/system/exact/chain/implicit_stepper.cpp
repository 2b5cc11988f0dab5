#include <algorithm>
#include <array>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <complex>
#include <numeric>

#include "models/system/exact/chain/stepper.hpp"

namespace upsetmc::system {
namespace {

using Complex = std::complex<double>;

/// The (4, 5) Pade approximant of exp(x), of order 9 and 0 at infinity, is the real part of the sum
/// of weight / (pole - x). A complex pole's weight counts its conjugate too.
struct PadeTerm {
  Complex pole;
  Complex weight;
};
constexpr std::array<PadeTerm, 3> pade_terms{{
    {{6.2867047517292765, 0.0}, {273.34328946592194, 0.0}},
    {{5.70095329867179, 3.2102656003085497}, {-299.99689319509383, -136.08455904404536}},
    {{3.655694325463572, 6.543736899360077}, {31.653603729171916, 48.25129156448876}},
}};

/// Solves x (pole - hQ) = state for each term. The states that can reach each other form dense
/// blocks, and probability flows from block to block one way, so nothing else fills in.
class ImplicitStepper final : public Stepper {
 public:
  explicit ImplicitStepper(const Chain& chain) : places_(chain.labels.size()) {
    std::vector<std::pair<std::size_t, std::size_t>> edges;
    edges.reserve(chain.transitions.size());
    for (const Chain::Transition& step : chain.transitions) edges.emplace_back(step.from, step.to);
    const boost::compressed_sparse_row_graph<> graph(boost::edges_are_sorted, edges.begin(),
                                                     edges.end(), places_.size());
    std::vector<std::size_t> block_of(places_.size());
    blocks_.resize(boost::strong_components(
        graph,
        boost::make_iterator_property_map(block_of.begin(), get(boost::vertex_index, graph))));
    for (std::size_t state = 0; state < places_.size(); ++state) {
      Block& block = blocks_[block_of[state]];
      places_[state] = block.states.size();
      block.states.push_back(state);
    }
    for (const Chain::Transition& step : chain.transitions) {
      Block& block = blocks_[block_of[step.from]];
      (block_of[step.to] == block_of[step.from] ? block.inner : block.outer).push_back(step);
    }
    std::ranges::reverse(blocks_);  // Tarjan's algorithm finds the last block first.
  }

  double work(std::size_t steps) const override {
    double sum = 0;
    for (const Block& block : blocks_) {
      const auto size = static_cast<double>(block.states.size());
      const double solve = size * size + static_cast<double>(block.outer.size()) + 10;
      sum += size * size * size / 3 + static_cast<double>(steps) * solve;
    }
    return 1.5 * pade_terms.size() * sum;
  }

  void set_length(double hours) override {
    hours_ = hours;
    for (std::size_t term = 0; term < pade_terms.size(); ++term) {
      factors_[term].clear();
      for (const Block& block : blocks_) factor(block, pade_terms[term].pole, factors_[term]);
    }
  }

  void advance(std::vector<double>& state) override {
    std::vector<double> sum(state.size());
    std::vector<Complex> inflow;
    std::vector<Complex> x;
    for (std::size_t term = 0; term < pade_terms.size(); ++term) {
      inflow.assign(state.begin(), state.end());
      const Complex* factors = factors_[term].data();
      for (const Block& block : blocks_) {
        x.clear();
        for (const std::size_t member : block.states) x.push_back(inflow[member]);
        solve(factors, x);
        factors += x.size() * x.size();
        for (std::size_t i = 0; i < x.size(); ++i) {
          sum[block.states[i]] += (pade_terms[term].weight * x[i]).real();
        }
        for (const Chain::Transition& step : block.outer) {
          inflow[step.to] += x[places_[step.from]] * (step.rate * hours_);
        }
      }
    }
    state.swap(sum);
  }

 private:
  struct Block {
    std::vector<std::size_t> states;
    std::vector<Chain::Transition> inner;
    std::vector<Chain::Transition> outer;
  };

  /// Appends the block's factors, with the pivots' inverses on the diagonal. A pivot is the sum of
  /// what leaves its state, as in Grassmann, Taksar and Heyman's elimination, and never a
  /// difference, which would lose a slow leak beside a fast repair.
  void factor(const Block& block, Complex pole, std::vector<Complex>& out) const {
    const std::size_t size = block.states.size();
    out.resize(out.size() + size * size);
    Complex* const flows = &out[out.size() - size * size];
    std::vector<Complex> leaks(size, pole);
    for (const Chain::Transition& step : block.outer)
      leaks[places_[step.from]] += step.rate * hours_;
    for (const Chain::Transition& step : block.inner) {
      flows[places_[step.from] * size + places_[step.to]] = step.rate * hours_;
    }
    for (std::size_t k = size; k-- > 0;) {
      Complex* const pivot_row = flows + k * size;
      pivot_row[k] = 1.0 / std::accumulate(pivot_row, pivot_row + k, leaks[k]);
      for (std::size_t i = 0; i < k; ++i) {
        Complex* const row = flows + i * size;
        if (row[k] == 0.0) continue;
        const Complex share = row[k] * pivot_row[k];
        leaks[i] += share * leaks[k];
        for (std::size_t j = 0; j < k; ++j) row[j] += share * pivot_row[j];
      }
    }
  }

  static void solve(const Complex* flows, std::vector<Complex>& x) {
    const std::size_t size = x.size();
    for (std::size_t k = size; k-- > 1;) {
      const Complex passed = x[k] * flows[k * size + k];
      for (std::size_t j = 0; j < k; ++j) x[j] += passed * flows[k * size + j];
    }
    for (std::size_t i = 0; i < size; ++i) {
      const Complex solved = x[i] *= flows[i * size + i];
      for (std::size_t k = i + 1; k < size; ++k) x[k] += solved * flows[i * size + k];
    }
  }

  std::vector<std::size_t> places_;  ///< Of each state in its block.
  std::vector<Block> blocks_;
  std::array<std::vector<Complex>, pade_terms.size()> factors_;
  double hours_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> implicit_stepper(const Chain& chain) {
  return std::make_unique<ImplicitStepper>(chain);
}

}  // namespace upsetmc::system
