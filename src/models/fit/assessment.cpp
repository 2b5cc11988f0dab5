#include "models/fit/assessment.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace upsetmc::fit {

std::vector<std::size_t> best_first(std::span<const ImplementationFit> standings) {
  std::vector<std::size_t> order(standings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return standings[i].total_fit; });
  return order;
}

std::vector<ImplementationFit> Assessment::standings(std::span<const Phase> over) const {
  std::vector<ImplementationFit> all;
  all.reserve(implementations.size());
  for (const Implementation& one : implementations) {
    const Derating derating = derate(device, one.elements, one.watts, over);
    all.push_back({derating, derating.logic_fit + (one.memory ? one.memory->fit() : 0)});
  }
  const ImplementationFit* previous = nullptr;
  std::size_t place = 0;
  for (const std::size_t i : best_first(all)) {
    ++place;
    all[i].rank = previous && previous->total_fit == all[i].total_fit ? previous->rank : place;
    previous = &all[i];
  }
  return all;
}

std::vector<ImplementationFit> Assessment::standings_at(double ambient_kelvin) const {
  return standings(std::array{Phase{ambient_kelvin}});
}

std::size_t Assessment::chosen() const {
  return selected ? *selected : best_first(standings(phases)).front();
}

}  // namespace upsetmc::fit
