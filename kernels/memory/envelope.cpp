#include "kernels/memory/envelope.hpp"

#include <algorithm>
#include <cmath>

namespace upsetmc::kernels::memory {
namespace {

constexpr std::uint32_t longest_plain_run = 16;

double whole_power(double base, std::uint32_t exponent) {
  double power = 1;
  for (std::uint32_t i = 0; i < exponent; ++i) power *= base;
  return power;
}

}  // namespace

// With j dirty words over all of a row's excursions, z^j shrinks at least at the rate `fading`
// until j is 0. docs/methods/memory.md has the argument.
double look_back_hours(const Memory& memory, const Region& region) {
  const double strikes =
      memory.upset_rate_in(region) * memory.profile.peak_factor() * region.cells();
  const auto words_hit =
      std::min(static_cast<std::uint32_t>(memory.burst_shares.size()), region.interleave);
  double fading = 0;
  for (int doubling = -4; doubling <= 6; ++doubling) {
    const double z = 1 + std::ldexp(1.0, doubling) / words_hit;
    const double growth = strikes * (whole_power(z, words_hit) - 1);
    const double clearing = region.read_rate * (1 - 1 / z);
    if (clearing >= 3 * growth) fading = std::max(fading, clearing - 2 * growth);
  }
  return fading > 0 ? 42 / fading : never;
}

Hits::Hits(const Memory& memory, const Region& region) : region_(&region) {
  double total = 0;
  for (std::uint32_t length = 1; length <= memory.burst_shares.size(); ++length) {
    const double share = memory.burst_shares[length - 1];
    if (share == 0) continue;
    for (std::uint32_t offset = 0; offset < std::min(length, region.interleave); ++offset) {
      const std::uint32_t flips = (length - offset - 1) / region.interleave + 1;
      // From the later places in a symbol, the flips spill over into one more.
      const std::uint32_t width = region.symbol_bits;
      const std::uint32_t early = width - (flips - 1) % width;
      for (const auto& [first, places] : {std::pair{0U, early}, {early, width - early}}) {
        if (places == 0) continue;
        shapes_.push_back(
            {length, offset, region.reach(first, flips), first, places, share * places / width});
      }
      total += share;
    }
  }
  for (Shape& shape : shapes_) shape.share /= total;
  rate_ = memory.upset_rate_in(region) * region.word_bits * total;
  if (!region.can_fail()) return;
  rooms_ = region.corrects + 1;
  chances_.resize(std::size_t{rooms_ + 1} * rooms_);
  for (std::uint32_t count = 1; count <= region.corrects + 1; ++count) {
    for (std::uint32_t room = 0; room <= region.corrects; ++room) {
      for (const Shape& shape : shapes_)
        chances_[count * rooms_ + room] += weight(shape, count, room);
    }
  }
}

double Hits::weight(const Shape& shape, std::uint32_t count, std::uint32_t room) const {
  if (shape.reach > room) return count == 1 ? shape.share : 0;
  return shape.share * chance(count - 1, room - shape.reach);
}

const Hits::Shape& Hits::draw(std::uint32_t count, std::uint32_t room, Draws& draws) const {
  const Shape* chosen = &shapes_.front();
  if (shapes_.size() == 1) return *chosen;
  double left = draws.uniform() * chance(count, room);
  for (const Shape& shape : shapes_) {
    const double share = weight(shape, count, room);
    if (share == 0) continue;
    chosen = &shape;
    left -= share;
    if (left < 0) break;
  }
  return *chosen;
}

std::uint32_t Hits::first_bit(const Shape& shape, bool wraps, Draws& draws) const {
  const std::uint32_t width = region_->symbol_bits;
  const auto bit = static_cast<std::uint32_t>(draws.below(region_->word_bits / width) * width +
                                              shape.first_place + draws.below(shape.places));
  return wraps ? (bit + region_->word_bits - 1) % region_->word_bits : bit;
}

Crowding crowding_of(const Memory& memory, const Channel& channel) {
  const Region& region = memory.regions[channel.region];
  const double strikes = memory.upset_rate_in(region) * region.cells();
  return {strikes * channel.lead, strikes * channel.vicinity * (region.corrects + 1)};
}

Envelope::Envelope(const Memory& memory) : memory_(memory) {
  std::uint32_t longest_run = 1;
  for (const Region& region : memory.regions) {
    hits_.emplace_back(memory, region);
    look_backs_.push_back(look_back_hours(memory, region));
    if (region.can_fail()) longest_run = std::max(longest_run, region.corrects + 1);
  }
  growth_ = 1 + 1.0 / longest_run;

  last_ = stage_until(never);
  // The first stage is as long as it can be while it seldom holds a candidate.
  first_end_ = 0.25 / memory.strike_rate();
  for (const double step : {0x1p32, 0x1p8, 0x1p2, growth_}) {
    while (first_end_ < 1e290 && stage_until(first_end_ * step).rate * first_end_ * step < 0.25) {
      first_end_ *= step;
    }
  }
}

void Envelope::add_channels(std::size_t index, const std::vector<Line>& lines, Stage& stage) const {
  const Region& region = memory_.regions[index];
  const double hit_rate = hits_[index].rate();
  const auto exposure_within = [&](double hours) {
    double least = stage.end;
    for (const Line& line : lines) least = std::min(least, line.slope * hours + line.excess);
    return least;
  };
  Channel channel{.region = index, .span = exposure_within(region.scrubber.hours)};
  channel.vicinity = exposure_within(std::min(region.scrubber.hours, look_backs_[index]));
  if (region.interleave > 1) channel.lead = channel.vicinity;
  const double first_hits = static_cast<double>(region.words()) * hit_rate *
                            (1 + memory_.upset_rate_in(region) * region.cells() * channel.lead);
  double within_span = 1;
  for (; channel.hits <= region.corrects + 1; ++channel.hits) {
    const std::uint32_t gaps = channel.hits - 1;
    if (gaps > 0) within_span *= hit_rate * channel.span / gaps;
    const double chance = hits_[index].chance(channel.hits, region.corrects);
    if (chance == 0) continue;
    double least = within_span;
    channel.decay = channel.log_excess = 0;
    for (const Line& line : lines) {
      const double reads = region.read_rate / line.slope;
      double decay = reads + hit_rate;
      double log_excess = reads * line.excess;
      // Few long runs fit the span at their own pace, so theirs is quickened (Chernoff's bound).
      if (gaps > longest_plain_run && gaps > decay * channel.span) {
        log_excess += gaps - decay * channel.span;
        decay = gaps / channel.span;
      }
      const double runs = std::exp(log_excess) * whole_power(hit_rate / decay, gaps);
      if (!(runs < least)) continue;
      least = runs;
      channel.decay = decay;
      channel.log_excess = log_excess;
    }
    if (least == 0) continue;
    channel.rate = first_hits * chance * least;
    stage.rate += channel.rate;
    stage.channels.push_back(channel);
  }
}

Stage Envelope::stage_until(double end) const {
  std::vector<Line> lines = memory_.profile.lines();
  double peak_so_far = 0;
  for (const auto& [start, factor] : memory_.profile.records()) {
    if (start < end) peak_so_far = factor;
  }
  if (peak_so_far > 0) lines.push_back({peak_so_far, 0});
  Stage stage{.end = end};
  for (std::size_t region = 0; region < hits_.size(); ++region) {
    if (memory_.regions[region].can_fail()) add_channels(region, lines, stage);
  }
  return stage;
}

double Envelope::next_record_factor(double exposure) const {
  for (const auto& [start, factor] : memory_.profile.records()) {
    if (start > exposure) return start;
  }
  return never;
}

const Stage& Envelope::stage(std::size_t index) {
  while (stages_.size() <= index) {
    const double start = stages_.empty() ? 0 : stages_.back().end;
    Stage next =
        stage_until(std::min(std::max(start * growth_, first_end_), next_record_factor(start)));
    stages_.push_back(next.rate >= 0.8 * last_.rate ? last_ : std::move(next));
  }
  return stages_[index];
}

}  // namespace upsetmc::kernels::memory
