#include "kernels/circuit/slices.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace upsetmc::kernels::circuit {
namespace {

std::vector<std::uint32_t> sites_in_op_order(const Program& program,
                                             const std::vector<Target>& by_site) {
  std::vector<std::uint32_t> sites;
  for (std::uint32_t site = 0; site < by_site.size(); ++site) {
    if (by_site[site].weight > 0) sites.push_back(site);
  }
  if (program.has_places()) return sites;
  std::stable_sort(sites.begin(), sites.end(), [&](std::uint32_t a, std::uint32_t b) {
    return program.sites[a].before_op < program.sites[b].before_op;
  });
  return sites;
}

std::vector<Target> targets_at(const std::vector<std::uint32_t>& sites,
                               const std::vector<Target>& by_site) {
  std::vector<Target> targets;
  targets.reserve(sites.size());
  for (const std::uint32_t site : sites) targets.push_back(by_site[site]);
  return targets;
}

}  // namespace

Baseline::Baseline(Program compiled, Golden golden, const StartCycles& slices,
                   WatchedStates watched_states, std::size_t most_table_bytes)
    : program(std::move(compiled)),
      start_cycles(slices),
      watched(std::move(watched_states)),
      has_alarms(std::any_of(program.runs.begin(), program.runs.end(),
                             [](const Run& run) { return run.opcode == Opcode::check_alarm; })),
      ports(std::move(golden.ports),
            {slices.first_cycle(0), slices.granularity(), slices.latency() + slices.tail()}, slices,
            most_table_bytes),
      starts(std::move(golden.starts), {}, slices, most_table_bytes),
      ends(std::move(golden.ends), {}, slices, most_table_bytes) {}

Experiment::Experiment(std::shared_ptr<const Baseline> circuit, const std::vector<Target>& by_site,
                       const StrikeLaw& law)
    : baseline(std::move(circuit)),
      sites(sites_in_op_order(baseline->program, by_site)),
      line(targets_at(sites, by_site), law) {}

SliceRunner::SliceRunner(std::shared_ptr<const Experiment> experiment)
    : experiment_(std::move(experiment)) {}

void SliceRunner::operator()(const Block& block, Tally& tally) {
  const Baseline& baseline = *experiment_->baseline;
  slots_.resize(baseline.program.slots);
  wrong_states_.resize(baseline.program.states);
  const Counters counters{baseline.start_cycles.groups(), baseline.program.site_count()};
  const std::size_t counter_count = baseline.has_alarms ? counters.site_undetected(counters.sites)
                                                        : counters.site_trials(counters.sites);
  if (tally.counters.size() < counter_count) tally.counters.resize(counter_count);

  // Stuck-at faults are all there from the first cycle.
  const std::uint64_t struck_cycles =
      experiment_->line.law().sticks() ? 1 : baseline.start_cycles.latency();
  Strikes strikes(experiment_->line, static_cast<std::uint32_t>(struck_cycles), block);
  // A short last pass runs whole, so that a trial does not depend on how many follow it.
  for (std::uint64_t done = 0; done < block.trials; done += pass_trials) {
    const std::uint64_t first_trial = block.first_trial + done;
    run_pass(first_trial, strikes, block.stop);
    const Signal corrupted = compare_states(first_trial);
    const std::size_t trials = std::min<std::uint64_t>(pass_trials, block.trials - done);
    count_pass(first_trial, trials, corrupted, tally);
    if (!baseline.has_alarms) continue;
    run_tail(first_trial, block.stop);
    count_alarms(trials, corrupted, tally);
  }
}

void SliceRunner::run_pass(std::uint64_t first_trial, Strikes& strikes, const StopToken& stop) {
  const Baseline& baseline = *experiment_->baseline;
  hits_.fill(0);
  to_restore_.clear();
  slots_[Program::failed_slot] = slots_[Program::alarm_slot] = {};
  baseline.starts.load(0, first_trial, slots_.data() + baseline.program.first_state());
  strikes.begin_pass();
  Hit hit = strikes.next();
  for (std::uint32_t cycle = 0; cycle < baseline.start_cycles.latency(); ++cycle) {
    stop.poll();
    baseline.ports.load(cycle, first_trial, slots_.data() + Program::first_input);
    if (!baseline.program.has_places()) {
      hit = run_cycle(cycle, hit, strikes, stop);
      continue;
    }
    if (cycle == 0 || !experiment_->line.law().sticks()) hit = gather_faults(cycle, hit, strikes);
    run_cycle_with_faults(stop);
  }
}

void SliceRunner::run_tail(std::uint64_t first_trial, const StopToken& stop) {
  const Baseline& baseline = *experiment_->baseline;
  const Signal failed = slots_[Program::failed_slot];
  if (!experiment_->line.law().sticks()) faults_.clear();
  for (std::uint64_t cycle = 0; cycle < baseline.start_cycles.tail(); ++cycle) {
    baseline.ports.load(baseline.start_cycles.latency() + cycle, first_trial,
                        slots_.data() + Program::first_input);
    run_cycle_with_faults(stop);
  }
  slots_[Program::failed_slot] = failed;
}

inline void SliceRunner::advance(Cursor& cursor, std::uint32_t end, const StopToken& stop) {
  if (end == cursor.op) return;
  stop.poll();
  const Program& program = experiment_->baseline->program;
  if (!to_restore_.empty()) {
    evaluate(program, slots_.data(), cursor, cursor.op + 1);
    for (const Flip& flip : to_restore_) slots_[flip.slot].flip(flip.lane);
    to_restore_.clear();
  }
  evaluate(program, slots_.data(), cursor, end);
}

inline std::uint32_t SliceRunner::record(const Hit& hit) {
  ++hits_[hit.lane];
  return last_site_[hit.lane] = experiment_->sites[hit.target];
}

Hit SliceRunner::run_cycle(std::uint32_t cycle, Hit hit, Strikes& strikes, const StopToken& stop) {
  const Program& program = experiment_->baseline->program;
  Cursor cursor;
  for (; hit.cycle == cycle; hit = strikes.next()) {
    const Site& site = program.sites[record(hit)];
    if (!hit.takes_effect) continue;
    advance(cursor, site.before_op, stop);
    slots_[site.slot].flip(hit.lane);
    if (site.one_op) to_restore_.push_back({site.slot, hit.lane});
  }
  advance(cursor, static_cast<std::uint32_t>(program.ops.size()), stop);
  return hit;
}

Hit SliceRunner::gather_faults(std::uint32_t cycle, Hit hit, Strikes& strikes) {
  const Program& program = experiment_->baseline->program;
  faults_.clear();
  for (; hit.cycle == cycle; hit = strikes.next()) {
    const std::uint32_t site = record(hit);
    const Place* place = program.places.data() + program.first_place[site];
    const Place* end = program.places.data() + program.first_place[site + 1];
    if (!hit.takes_effect || place == end) continue;
    const auto [level, output] = experiment_->line.law().sticks()
                                     ? strikes.draw_stuck_output(place->outputs)
                                     : std::pair(false, 0U);
    for (; place != end; ++place) {
      if (place->output == output) faults_.push_back({place, hit.lane, level != place->inverted});
    }
  }
  std::sort(faults_.begin(), faults_.end(), [](const Fault& a, const Fault& b) {
    return std::tie(a.place->site.before_op, a.place->rank) <
           std::tie(b.place->site.before_op, b.place->rank);
  });
  return hit;
}

void SliceRunner::run_cycle_with_faults(const StopToken& stop) {
  const bool stuck = experiment_->line.law().sticks();
  Cursor cursor;
  for (const Fault& fault : faults_) {
    const Site& site = fault.place->site;
    advance(cursor, site.before_op, stop);
    if (stuck && slots_[site.slot].bit(fault.lane) == fault.level) continue;
    slots_[site.slot].flip(fault.lane);
    if (site.one_op) to_restore_.push_back({site.slot, fault.lane});
  }
  advance(cursor, static_cast<std::uint32_t>(experiment_->baseline->program.ops.size()), stop);
}

Signal SliceRunner::compare_states(std::uint64_t first_trial) {
  const Baseline& baseline = *experiment_->baseline;
  baseline.ends.load(0, first_trial, wrong_states_.data());
  const Signal* actual = slots_.data() + baseline.program.first_state();
  Signal corrupted;
  for (std::size_t state = 0; state < wrong_states_.size(); ++state) {
    for (std::size_t i = 0; i < pass_words; ++i) {
      wrong_states_[state].words[i] ^= actual[state].words[i];
      corrupted.words[i] |= wrong_states_[state].words[i];
    }
  }
  Signal& failed = slots_[Program::failed_slot];
  for (const auto& [state, tripled] : baseline.watched) {
    const std::size_t next_copy = tripled ? 1 : 0;
    const auto& a = wrong_states_[state].words;
    const auto& b = wrong_states_[state + next_copy].words;
    const auto& c = wrong_states_[state + 2 * next_copy].words;
    for (std::size_t i = 0; i < pass_words; ++i) {
      failed.words[i] |= (a[i] & b[i]) | ((a[i] | b[i]) & c[i]);
    }
  }
  return corrupted;
}

void SliceRunner::count_pass(std::uint64_t first_trial, std::size_t trials, const Signal& corrupted,
                             Tally& tally) const {
  const StartCycles start_cycles = experiment_->baseline->start_cycles;
  const Counters counters{start_cycles.groups()};
  const Signal& failed = slots_[Program::failed_slot];
  std::uint64_t* counts = tally.counters.data();
  std::uint64_t start_cycle = start_cycles.of_trial(first_trial);
  std::uint64_t struck = 0, visible = 0, latent = 0, hits = 0, unexplained = 0;
  for (std::size_t lane = 0; lane < trials; ++lane) {
    const std::uint64_t fails = failed.bit(lane) ? 1 : 0;
    const std::uint64_t differs = fails | (corrupted.bit(lane) ? 1U : 0U);
    const std::uint64_t any_hit = hits_[lane] > 0 ? 1 : 0;
    const std::uint64_t one_hit = hits_[lane] == 1 ? 1 : 0;
    struck += any_hit;
    visible += fails;
    latent += differs - fails;
    hits += hits_[lane];
    unexplained |= differs & ~any_hit;
    const std::uint64_t group = start_cycles.group_of(start_cycle);
    counts[Counters::group_trials(group)] += 1;
    counts[Counters::group_failures(group)] += fails;
    counts[counters.site_trials(last_site_[lane])] += one_hit;
    counts[counters.site_failures(last_site_[lane])] += one_hit & fails;
    start_cycle = start_cycles.after(start_cycle);
  }
  if (unexplained != 0) throw std::logic_error("a slice with no hit differs from the golden run");
  tally.trials += trials;
  counts[Counters::visible] += visible;
  counts[Counters::latent] += latent;
  counts[Counters::masked] += struck - visible - latent;
  counts[Counters::hits] += hits;
}

void SliceRunner::count_alarms(std::size_t trials, const Signal& corrupted, Tally& tally) const {
  const Baseline& baseline = *experiment_->baseline;
  const Counters counters{baseline.start_cycles.groups(), baseline.program.site_count()};
  for (std::size_t lane = 0; lane < trials; ++lane) {
    const bool fails = slots_[Program::failed_slot].bit(lane);
    if (slots_[Program::alarm_slot].bit(lane)) {
      const std::size_t unseen = corrupted.bit(lane) ? Counters::latent : Counters::masked;
      ++tally.counters[counters.detected(fails ? Counters::visible : unseen)];
    } else if (fails && hits_[lane] == 1) {
      ++tally.counters[counters.site_undetected(last_site_[lane])];
    }
  }
}

}  // namespace upsetmc::kernels::circuit
