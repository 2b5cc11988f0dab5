#include "models/memory/model_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <future>
#include <mutex>

#include "base/text.hpp"
#include "kernels/memory/costs.hpp"
#include "models/memory/exact/exact.hpp"
#include "models/memory/read/read.hpp"
#include "models/memory/results/decoding.hpp"
#include "models/memory/results/describe.hpp"
#include "models/memory/results/locking.hpp"

namespace upsetmc::memory {
namespace {

using kernels::memory::Engine;
using kernels::memory::Simulator;

/// Some 200 MB for each thread.
constexpr double most_wrong_bits = 1e6;
constexpr double seconds_per_block = 4e-3;

struct EngineChoice {
  Engine engine = Engine::skip;
  double seconds_per_trial = 0;
  std::string reason;  ///< Why `auto` picked direct.
};

class MemoryCase : public model::Case {
 public:
  MemoryCase(Design design, std::optional<Engine> asked, double horizon, Origin engine_origin)
      : design_(std::make_shared<const Design>(std::move(design))),
        asked_(asked),
        horizon_(horizon),
        engine_origin_(std::move(engine_origin)) {}

  std::optional<model::Simulation> simulation() const override {
    const EngineChoice& chosen = choice();
    const double trials = std::clamp(seconds_per_block / chosen.seconds_per_trial, 1.0, 0x1p16);
    return model::Simulation{chosen.engine == Engine::direct ? "direct" : "skip",
                             std::bit_floor(static_cast<std::uint64_t>(trials)),
                             chosen.seconds_per_trial};
  }

  model::BlockRunner prepare(const kernels::StopToken& /*stop*/) const override {
    const auto simulator =
        std::make_shared<const Simulator>(choice().engine, design_->memory, true);
    return [simulator](const kernels::Block& block, kernels::Tally& tally) {
      simulator->simulate(block, tally);
    };
  }

  /// Always by skip: the larger model has its own horizon, and nobody sees this one's engine.
  model::LifetimeSampler sampler() const override {
    // Choosing its form takes a pilot run, which waits until the sampler is first used.
    const auto build = [design = design_] {
      const Engine engine = kernels::memory::skip_cost(design->memory, never).engine;
      return std::make_shared<const Simulator>(engine, design->memory, false);
    };
    return [simulator = std::async(std::launch::deferred, build).share()](
               const kernels::StreamKey& key, double horizon, const kernels::StopToken& stop,
               std::span<double> hours) { simulator.get()->sample(key, horizon, stop, hours); };
  }

  model::Exact exact() const override { return exact_lifetime(design_->memory); }

  std::optional<model::Irregularity> irregularity(const std::string& key) const override {
    return locking_irregularity(*design_, key);
  }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    describe_design(*design_, outcome, out);
    if (outcome.tally != nullptr && !asked_ && !choice().reason.empty()) {
      out.notes.push_back(choice().reason);
    }
  }

 private:
  /// Choosing may take a pilot run, so it waits until something is to be simulated.
  const EngineChoice& choice() const {
    const std::lock_guard lock(choosing_);
    if (!choice_) choice_ = choose();
    return *choice_;
  }

  EngineChoice choose() const {
    const Memory& memory = design_->memory;
    const auto by_skip = [&] {
      const kernels::memory::SkipCost cost = kernels::memory::skip_cost(memory, horizon_);
      return EngineChoice{cost.engine, cost.seconds};
    };
    if (asked_ == Engine::skip) return by_skip();
    const kernels::memory::DirectCost direct = kernels::memory::direct_cost(memory, horizon_);
    const bool fits = direct.wrong_bits <= most_wrong_bits;
    if (asked_) {
      if (fits) return {Engine::direct, direct.seconds};
      throw InputError(
          engine_origin_,
          fmt::format("run.engine: direct would have to hold about {} wrong bits at "
                      "once, and its limit is {}",
                      readable_number(direct.wrong_bits, 2), readable_number(most_wrong_bits)),
          "use engine = \"skip\", or a shorter run.horizon");
    }
    EngineChoice skip = by_skip();
    if (!fits || skip.seconds_per_trial <= direct.seconds) return skip;
    return {Engine::direct, direct.seconds,
            fmt::format("The direct engine was picked, because a trial meets only about {} upsets "
                        "and skipping them would be slower.",
                        readable_number(direct.strikes, 2))};
  }

  std::shared_ptr<const Design> design_;
  std::optional<Engine> asked_;  ///< Nothing for `auto`.
  double horizon_;
  Origin engine_origin_;
  mutable std::mutex choosing_;
  mutable std::optional<EngineChoice> choice_;
};

std::vector<model::Variant> read_memory(model::Input& input) {
  const study::Value engine = input.run().get("engine", "auto");
  constexpr std::array<std::optional<Engine>, 3> engines{std::nullopt, Engine::skip,
                                                         Engine::direct};
  const std::optional<Engine> asked = engines.at(engine.choice({"auto", "skip", "direct"}));
  return {{"", std::make_shared<MemoryCase>(read_design(input), asked,
                                            input.settings().horizon_hours, engine.origin())}};
}

}  // namespace

model::ModelKind model_kind() {
  return {.name = "memory",
          .heading = "Memories under upsets and scrubbing",
          .first_example = "memory-sizes",
          .read = read_memory,
          .conclude = conclude_study,
          .measures = decoding_measures()};
}

}  // namespace upsetmc::memory
