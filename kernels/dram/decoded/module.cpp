#include "kernels/dram/decoded/module.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/gamma_distribution.hpp>
#include <cmath>
#include <utility>

#include "kernels/dram/fault_source.hpp"

namespace upsetmc::kernels::dram::decoded {
namespace {

/// Where one of `blocks` that are read in a random order falls, from 0 to 1, if so many come
/// before.
double place_in_order(Draws& draws, double before, double blocks) {
  const double earlier = boost::random::gamma_distribution<double>(before + 1)(draws);
  return earlier / (earlier + boost::random::gamma_distribution<double>(blocks - before)(draws));
}

std::uint32_t packed(Mode mode, std::uint32_t first_pin, std::uint32_t pins, std::uint32_t index) {
  return std::bit_cast<std::uint32_t>(
      Shape{static_cast<std::uint32_t>(mode), first_pin, pins, index});
}

}  // namespace

Module::Module(const Design& design, std::vector<double> silent_by_weight)
    : design_(design), reader_(design, std::move(silent_by_weight)) {
  for (std::size_t mode = 0; mode < mode_count; ++mode) {
    const bool occurs = design.chip_rates[mode] + design.chip_rates[mode + mode_count] > 0;
    lone_danger_[mode] = occurs && is_lone_danger(static_cast<Mode>(mode));
  }
  const auto chips = static_cast<double>(design.geometry.ranks * design.geometry.chips);
  for (std::size_t kind = 0; kind < kind_count; ++kind) {
    kind_bounds_[kind] = arrivals_.rate += chips * design.chip_rates[kind];
    if (lone_danger_[kind % mode_count]) rate_of_lone_dangers_ += chips * design.chip_rates[kind];
  }
  arrivals_.k = rate_of_lone_dangers_ > 0 || design.weak_cells > 0 ? 1 : 2;
  weak_suspects_ = reader_.set_faults({});
}

bool Module::is_lone_danger(Mode mode) {
  // Without the die's code, a cell or a beat is as bad as any other. The code makes a cell harmless
  // or not wherever it is, but may spread the errors of some beats further than others.
  const std::uint32_t beats =
      mode == Mode::word || mode == Mode::column ? design_.block_beats() : 1;
  for (const Extent::Pins& pins : design_.extents[static_cast<std::size_t>(mode)].pins) {
    for (std::uint32_t first_pin = 0; first_pin < design_.pins(); first_pin += pins.count) {
      for (std::uint32_t beat = 0; beat < beats; ++beat) {
        Fault fault{{},
                    packed(mode, first_pin, pins.count,
                           mode == Mode::bit ? reader_.layout().cell_at[0] : beat)};
        reader_.set_faults({&fault, 1});
        if (!reader_.needs_weak_cells()) return true;
      }
    }
  }
  return false;
}

void Module::start_trial(const StopToken& stop) {
  stop_ = stop;
  faults_in_trial_ = reads_in_trial_ = 0;
}

void Module::renew() {
  permanent_.clear();
  transient_.clear();
  hidden_.clear();
  to_retire_.clear();
  pages_retired_ = 0;
}

void Module::work(std::uint64_t amount) {
  constexpr std::uint64_t between_polls = 1U << 16U;
  if ((work_since_poll_ += amount) < between_polls) return;
  work_since_poll_ = 0;
  stop_.poll();
}

Fault Module::draw_fault(Draws& draws) const {
  const auto kind = static_cast<std::size_t>(
      std::ranges::lower_bound(kind_bounds_, draws.uniform() * arrivals_.rate) -
      kind_bounds_.begin());
  const Mode mode = mode_of(kind);
  const auto below = [&](std::uint64_t bound) {
    return bound > 1 ? static_cast<std::uint32_t>(draws.below(bound)) : 0;
  };
  std::uint32_t shape = 0;
  if (mode == Mode::bit) {
    shape = packed(mode, 0, 0, below(reader_.layout().cells()));
  } else {
    const auto& choices = design_.extents[kind % mode_count].pins;
    auto pins = choices.begin();
    for (double rest = draws.uniform(); pins + 1 != choices.end() && (rest -= pins->share) > 0;) {
      ++pins;
    }
    const std::uint32_t first_pin = below(design_.pins() / pins->count) * pins->count;
    shape = packed(mode, first_pin, pins->count,
                   mode <= Mode::column ? below(design_.block_beats()) : 0);
  }
  const Geometry& geometry = design_.geometry;
  std::uint64_t address = std::uint64_t{below(design_.row_blocks())} << field::column_shift;
  address |= std::uint64_t{below(geometry.rows)} << field::row_shift;
  address |= std::uint64_t{below(geometry.banks)} << field::bank_shift;
  address |= std::uint64_t{below(geometry.ranks)} << field::rank_shift;
  const std::uint64_t fixed = fixed_coordinates(mode) & ~field::lane;
  return {{address & fixed, fixed},
          shape,
          static_cast<std::uint16_t>(below(geometry.chips)),
          static_cast<std::uint16_t>(kind)};
}

std::uint64_t Module::blocks_in(const Region& region) const {
  const auto unless_fixed = [&](std::uint64_t coordinate, std::uint64_t count) {
    return (region.fixed & coordinate) != 0 ? 1 : count;
  };
  // A page leaves the lowest bits of the column free.
  const std::uint64_t free_columns = (~region.fixed & field::column) >> field::column_shift;
  return std::min(free_columns + 1, design_.row_blocks()) *
         unless_fixed(field::row, design_.geometry.rows) *
         unless_fixed(field::bank, design_.geometry.banks) *
         unless_fixed(field::rank, design_.geometry.ranks);
}

void Module::gather_overlapping(const Region& region) {
  overlapping_.clear();
  std::uint64_t looked_at = 1;
  for (const FaultSet* faults : {&permanent_, &transient_, &hidden_}) {
    faults->any_overlapping(region, looked_at, [&](const Fault& fault) {
      overlapping_.push_back(fault);
      return false;
    });
  }
  work(looked_at);
}

void Module::cut(const Region& region) {
  parts_.assign(1, {region});
  for (const Fault& fault : overlapping_) {
    for (std::size_t i = 0, known = parts_.size(); i < known; ++i) {
      if (!parts_[i].region.overlaps(fault.region)) continue;
      const Region common = parts_[i].region.common(fault.region);
      if (std::ranges::find(parts_, common, &Part::region) == parts_.end()) {
        parts_.push_back({common});
      }
    }
    work(parts_.size());
  }
  std::ranges::sort(parts_, std::greater(), [](const Part& part) {
    return std::tuple(std::popcount(part.region.fixed), part.region.fixed, part.region.address);
  });
  for (auto part = parts_.begin(); part != parts_.end(); ++part) {
    part->blocks = blocks_in(part->region);
    for (auto smaller = parts_.begin(); smaller != part; ++smaller) {
      if (part->region.contains(smaller->region)) part->blocks -= smaller->blocks;
    }
    work(parts_.size());
  }
  std::erase_if(parts_, [&](const Part& part) {
    return part.blocks == 0 || std::ranges::any_of(overlapping_, [&](const Fault& fault) {
             return fault.kind == retired && fault.region.contains(part.region);
           });
  });
}

std::optional<double> Module::first_bad(Draws& draws, double blocks, double suspects,
                                        double point) {
  const double hazard = -std::log1p(-suspects);
  for (double before = std::floor(point / hazard); before < blocks;) {
    if (++reads_in_trial_ > most_reads_in_trial) throw TooManyReads();
    work(std::uint64_t{design_.chips()} * 8);
    if (reader_.read_suspect(draws) != Read::good) return before;
    before += 1 + std::floor(draws.exponential() / hazard);
  }
  return std::nullopt;
}

std::optional<BadRead> Module::read_covered(Draws& draws, const Fault& fault) {
  gather_overlapping(fault.region);
  if (overlapping_.empty() && !lone_danger_[fault.kind % mode_count] && design_.weak_cells == 0) {
    return std::nullopt;
  }
  cut(fault.region);
  std::optional<BadRead> first;
  double earliest = never;
  for (const Part& part : parts_) {
    Cause cause{fault.kind + 1U};
    covering_.assign(1, fault);
    for (const Fault& other : overlapping_) {
      if (!other.region.contains(part.region)) continue;
      covering_.push_back(other);
      const bool is_wider = cause.other == 0 || mode_of(other.kind) > mode_of(cause.other - 1);
      if (is_wider) cause.other = other.kind + 1U;
    }
    work(overlapping_.size());
    const double suspects = reader_.set_faults(covering_);
    if (suspects == 0) continue;
    const auto blocks = static_cast<double>(part.blocks);
    const auto before = first_bad(draws, blocks, suspects, draws.exponential());
    if (!before) continue;
    const double place = parts_.size() > 1 ? place_in_order(draws, *before, blocks) : 0;
    if (place >= earliest) continue;
    earliest = place;
    if (covering_.size() > 2) cause.company = Cause::Company::more_faults;
    if (reader_.needs_weak_cells()) cause.company = Cause::Company::weak_cells;
    first = {cause, reader_.silent_share()};
  }
  return first;
}

void Module::retire(Region region) {
  const Retirement rule = design_.retirement.value_or(Retirement());
  region.fixed &= rule.page_blocks == design_.row_blocks()
                      ? ~field::column
                      : ~((rule.page_blocks - 1) << field::column_shift);
  region.address &= region.fixed;
  gather_overlapping(region);
  std::erase_if(overlapping_, [](const Fault& fault) { return fault.kind != retired; });
  cut(region);
  std::uint64_t pages = 0;
  for (const Part& part : parts_) pages += part.blocks / rule.page_blocks;
  if (pages == 0 || pages > rule.most_pages - pages_retired_) return;
  pages_retired_ += pages;
  permanent_.add({.region = region, .kind = retired});
}

void Module::pass_time(double hours) {
  const auto scrub = [&](double interval, double& done, FaultSet& faults) {
    const double passes = std::floor(hours / interval);
    if (std::exchange(done, passes) != passes) faults.clear();
  };
  scrub(design_.scrub_hours, scrubs_done_, transient_);
  if (design_.on_die) scrub(design_.on_die->scrub_hours, die_scrubs_done_, hidden_);
  for (; !to_retire_.empty() && to_retire_.front().first <= hours; to_retire_.pop_front()) {
    retire(to_retire_.front().second);
  }
}

void Module::keep(const Fault& fault, double hours) {
  const bool lasts = is_permanent(fault.kind);
  const bool hidden = (!lasts || design_.retirement) && reader_.is_hidden(fault);
  (lasts ? permanent_ : hidden ? hidden_ : transient_).add(fault);
  if (design_.retirement && !hidden) {
    const double due = hours + design_.retirement->delay_hours;
    if (lasts || std::floor(due / design_.scrub_hours) == scrubs_done_) {
      to_retire_.emplace_back(due, fault.region);
    }
  }
  if (++faults_in_trial_ > most_faults_in_trial ||
      permanent_.size() + transient_.size() + hidden_.size() > most_faults_present) {
    throw TooManyFaults();
  }
}

std::optional<BadRead> Module::strike(Draws& draws, double hours) {
  pass_time(hours);
  const Fault fault = draw_fault(draws);
  const std::optional<BadRead> bad = read_covered(draws, fault);
  if (!bad) keep(fault, hours);
  return bad;
}

std::optional<BadRead> Module::read_healthy(Draws& draws, double blocks, double point) {
  if (!first_bad(draws, blocks, reader_.set_faults({}), point)) return std::nullopt;
  return BadRead{{.company = Cause::Company::weak_cells}, reader_.silent_share()};
}

std::array<std::uint64_t, 3> Module::sample_healthy(Draws& draws, std::uint64_t suspects) {
  std::array<std::uint64_t, 3> counts{};
  reader_.set_faults({});
  for (std::uint64_t done = 0; done < suspects; ++done) {
    ++counts[static_cast<std::size_t>(reader_.read_suspect(draws))];
  }
  return counts;
}

}  // namespace upsetmc::kernels::dram::decoded
