#include "models/system/exact/chain/uniformised_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upsetmc::system {

UniformisedChain::UniformisedChain(const Chain& chain)
    : chain_(chain), exits_(chain.labels.size()) {
  for (const Chain::Transition& step : chain.transitions) exits_[step.from] += step.rate;
  pace_ = chain.transitions.empty() ? 1 : 1.0625 * std::ranges::max(exits_);
}

void UniformisedChain::step(std::span<const double> from, std::span<double> to) const {
  const double tick = 1 / pace_;
  for (std::size_t i = 0; i < from.size(); ++i) to[i] = from[i] * (1 - exits_[i] * tick);
  for (const Chain::Transition& step : chain_.transitions) {
    to[step.to] += from[step.from] * (step.rate * tick);
  }
  for (double& value : to) value = value < negligible ? 0 : value;
}

void UniformisedChain::append_readouts(std::span<const double> state,
                                       std::vector<double>& out) const {
  const std::size_t first = out.size();
  out.resize(first + chain_.readouts());
  for (std::size_t i = 0; i < state.size(); ++i) out[first + chain_.labels[i]] += state[i];
  const std::size_t first_change = first + chain_.patterns.size() + 1;
  for (const Chain::Flow& flow : chain_.flows)
    out[first_change + flow.change] += state[flow.state] * flow.rate;
}

double UniformisedChain::moving(std::span<const double> state) const {
  double sum = 0;
  for (std::size_t i = 0; i < state.size(); ++i) sum += exits_[i] > 0 ? std::abs(state[i]) : 0;
  return sum;
}

std::vector<double> UniformisedChain::at_rest(std::span<const double> state) const {
  std::vector<double> rested(chain_.readouts());
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (exits_[i] == 0) rested[chain_.labels[i]] += state[i];
  }
  double least = 1;
  for (const double value : rested) least = value > 0 ? std::min(least, value) : least;
  if (moving(state) > 1e-20 * least) rested.clear();
  return rested;
}

double UniformisedChain::steady_hazard(std::span<const double> earlier,
                                       std::span<const double> later) const {
  const double were_alive = std::accumulate(earlier.begin() + 1, earlier.end(), 0.0);
  const double alive = std::accumulate(later.begin() + 1, later.end(), 0.0);
  for (std::size_t i = 1; i < later.size(); ++i) {
    const double share = later[i] / alive;
    if (std::abs(earlier[i] / were_alive - share) > 1e-11 * share + 1e-140) return 0;
  }
  double flow = 0;
  for (const Chain::Transition& step : chain_.transitions) {
    if (step.to == 0) flow += later[step.from] * step.rate;
  }
  return flow > 1e-125 * pace_ ? flow / alive : 0;
}

}  // namespace upsetmc::system
