#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/system/upkeep.hpp"

namespace upsetmc::kernels::system {

/// Draws the lifetimes of one external component; any value from the horizon on stands for more.
using ExternalSampler = std::function<void(const StreamKey&, double horizon, const StopToken&,
                                           std::span<double> hours)>;

/// Gillespie's direct method, event by event, for a tree of any size. One for each thread.
class DirectEngine {
 public:
  /// `samplers` are those of the external components, in their order.
  DirectEngine(std::shared_ptr<const Tree> tree, std::vector<ExternalSampler> samplers,
               const Limits& limits);

  /// Throws OverBudget.
  void operator()(const Block& block, Tally& tally);
  /// The events of all trials so far.
  std::uint64_t events() const { return events_; }

 private:
  struct Trial;

  void draw_start(Trial& trial);
  double live(Trial& trial);
  double live_with_upkeep(Trial& trial);
  std::optional<Upkeep::Event> next_event(Trial& trial, double& hours, double end);
  bool fail(Trial& trial, Node component);
  void retime();

  TreeState machine_;
  RateTree clocks_;
  std::optional<Upkeep> upkeep_;  ///< Takes the place of `clocks_` in a tree that needs it.
  Limits limits_;
  std::vector<ExternalSampler> samplers_;
  std::vector<Node> externals_;
  std::vector<Node> doubtful_;  ///< Those that may be failed at the start.
  bool repairable_ = false;
  std::uint64_t events_ = 0;

  std::vector<Node> failed_at_start_;
  std::vector<std::pair<double, Node>> due_;  ///< External failures to come, the next one last.
};

}  // namespace upsetmc::kernels::system
