#include "kernels/memory/engines.hpp"

#include <algorithm>
#include <array>

#include "kernels/memory/direct.hpp"
#include "kernels/memory/pairs.hpp"
#include "kernels/memory/skip.hpp"
#include "kernels/memory/sparse.hpp"

namespace upsetmc::kernels::memory {
namespace {

/// Beyond the branches that the engines take.
constexpr std::uint64_t decoding_branch = 100;

/// Failures with one cause, before and after the mission time.
struct FailureCount {
  std::uint64_t early = 0;
  std::uint64_t late = 0;
};

void count_silent(const Memory& memory, FailureCount count, Tally& tally) {
  if (count.early + count.late == 0) return;
  tally.add_count(silent_failures(memory), count.early + count.late);
  tally.add_count(silent_by_mission(memory), count.early);
}

/// Counts failures that are all like `ending`.
void count_failures(const Memory& memory, const Ending& ending, FailureCount count, Tally& tally) {
  tally.add_count(failures_in_first_region + ending.region, count.early + count.late);
  if (ending.errors > memory.regions[ending.region].detects) {
    tally.add_count(possibly_silent_failures, count.early + count.late);
    tally.add_count(possibly_silent_by_mission, count.early);
  }
  if (ending.silent) count_silent(memory, count, tally);
}

void count_ending(const Memory& memory, const Ending& ending, Tally& tally) {
  if (ending.hours >= tally.horizon_hours) return;
  const bool early = ending.hours <= tally.mission_hours;
  count_failures(memory, ending, {early ? 1U : 0U, early ? 0U : 1U}, tally);
}

/// Counts failures of a region by as few wrong bits as it takes, which no engine has placed.
void count_smallest_failures(const Memory& memory, std::size_t region, FailureCount count,
                             Decoders& decoders, Draws& draws, Tally& tally) {
  count_failures(memory, {.region = region, .errors = memory.regions[region].corrects + 1}, count,
                 tally);
  const std::uint64_t early = decoders.silent_among(region, count.early, draws);
  count_silent(memory, {early, decoders.silent_among(region, count.late, draws)}, tally);
}

/// Calls `fill` on one batch after another of `hours`, or of scratch space that `tally` records.
template <class Fill>
void in_batches(std::uint64_t trials, double* hours, Tally* tally, Fill fill) {
  std::array<double, pair_batch> scratch;
  for (std::uint64_t done = 0; done < trials; done += pair_batch) {
    const std::span<double> batch(tally != nullptr ? scratch.data() : hours + done,
                                  std::min<std::uint64_t>(pair_batch, trials - done));
    fill(batch);
    if (tally != nullptr) tally->record(batch);
  }
}

}  // namespace

Simulator::Simulator(Engine engine, Memory memory, bool decode)
    : engine_(engine),
      memory_(std::move(memory)),
      decoders_(decode ? Decoders(memory_) : Decoders()) {
  if (engine == Engine::sparse) sparse_plan_ = std::make_shared<const SparsePlan>(memory_);
}

void Simulator::run_sparse(const Block& block, double horizon, double* hours, Tally* tally,
                           Decoders& decoders) const {
  static_assert(pair_batch <= run_batch);
  SparseEngine sparse(memory_, *sparse_plan_, decoders, block.stream, horizon, block.stop);
  Draws draws(block.stream.branch(decoding_branch));
  in_batches(block.trials, hours, tally, [&](std::span<double> batch) {
    const auto& [plain, others] = sparse.fill(batch, tally != nullptr ? tally->mission_hours : 0);
    if (tally == nullptr) return;
    for (std::size_t region = 0; region < memory_.regions.size(); ++region) {
      count_smallest_failures(memory_, region, {plain[2 * region], plain[2 * region + 1]}, decoders,
                              draws, *tally);
    }
    for (const Ending& ending : others) count_ending(memory_, ending, *tally);
  });
}

// Every failure here is by as few bits as it takes, and judging them together saves a third of the
// time.
void Simulator::run_undecoded(const Block& block, double horizon, Decoders& decoders,
                              Tally& tally) const {
  Decoders none;
  SkipEngine skip(memory_, none, block.stream, horizon, block.stop);
  std::vector<FailureCount> counts(memory_.regions.size());
  in_batches(block.trials, nullptr, &tally, [&](std::span<double> batch) {
    for (double& time : batch) {
      const Ending ending = skip.trial();
      time = ending.hours;
      if (time >= horizon) continue;
      ++(time <= tally.mission_hours ? counts[ending.region].early : counts[ending.region].late);
    }
  });
  Draws draws(block.stream.branch(decoding_branch));
  for (std::size_t region = 0; region < counts.size(); ++region) {
    count_smallest_failures(memory_, region, counts[region], decoders, draws, tally);
  }
}

void Simulator::run_trials(const Block& block, double horizon, double* hours, Tally* tally) const {
  Decoders decoders = decoders_;
  const auto one_by_one = [&](auto& engine) {
    in_batches(block.trials, hours, tally, [&](std::span<double> batch) {
      for (double& time : batch) {
        const Ending ending = engine.trial();
        time = ending.hours;
        if (tally != nullptr) count_ending(memory_, ending, *tally);
      }
    });
  };
  if (!memory_.can_fail()) {
    in_batches(block.trials, hours, tally,
               [](std::span<double> batch) { std::ranges::fill(batch, never); });
  } else if (engine_ == Engine::direct) {
    DirectEngine direct(memory_, decoders, block.stream, horizon, block.stop);
    one_by_one(direct);
    if (tally == nullptr) return;
    tally->add_count(corrected_bits, direct.corrected());
    tally->add_count(trials_with_corrections_counted, block.trials);
  } else if (engine_ == Engine::sparse) {
    run_sparse(block, horizon, hours, tally, decoders);
  } else if (PairEngine::suits(memory_)) {
    const std::uint64_t before = tally != nullptr ? tally->failures() : 0;
    const std::uint64_t before_mission = tally != nullptr ? tally->mission_failures : 0;
    PairEngine pairs(memory_, block.stream, horizon, block.stop);
    in_batches(block.trials, hours, tally, [&](std::span<double> batch) { pairs.fill(batch); });
    if (tally == nullptr) return;
    const std::uint64_t early = tally->mission_failures - before_mission;
    Draws draws(block.stream.branch(decoding_branch));
    count_smallest_failures(memory_, 0, {early, tally->failures() - before - early}, decoders,
                            draws, *tally);
  } else if (tally != nullptr && !memory_.has_bursts() &&
             std::ranges::all_of(memory_.regions, &Region::counts_bits)) {
    run_undecoded(block, horizon, decoders, *tally);
  } else {
    SkipEngine skip(memory_, decoders, block.stream, horizon, block.stop);
    one_by_one(skip);
  }
}

void Simulator::simulate(const Block& block, Tally& tally) const {
  run_trials(block, tally.horizon_hours, nullptr, &tally);
  if (!decoders_.empty()) tally.add_count(decoded_trials(memory_), block.trials);
}

void Simulator::sample(const StreamKey& key, double horizon, const StopToken& stop,
                       std::span<double> hours) const {
  run_trials({key, 0, hours.size(), stop}, horizon, hours.data(), nullptr);
}

}  // namespace upsetmc::kernels::memory
