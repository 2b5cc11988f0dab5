#include "models/memory/read/read_upsets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"
#include "models/memory/read/read_profile.hpp"
#include "models/memory/read/read_rate.hpp"

namespace upsetmc::memory {
namespace {

using study::Dimension;

constexpr std::size_t longest_burst = 256;

/// The rates and cross-sections of a memory and its regions. A key is read only if it is needed,
/// so that one without effect gets its warning.
class RateKeys {
 public:
  RateKeys(study::Table table, const Memory& memory, model::Input& input)
      : table_(std::move(table)), input_(input) {
    for (const Region& region : memory.regions) bits_ += region.bits();
  }

  double bits() const { return bits_; }

  double rate() {
    if (!rate_) rate_ = rate_in({table_, table_, true}, bits_);
    return *rate_;
  }
  double cross_section() {
    if (!cross_section_) {
      cross_section_ =
          table_.at("cross_section", "\"1e-14 cm2/bit\"").per_bit(Dimension::cross_section, bits_);
    }
    return *cross_section_;
  }
  /// What turns a profile's figure into a rate.
  double scale(Figure figure) {
    return figure == Figure::factor ? rate() : figure == Figure::flux ? cross_section() : 1;
  }
  /// The same for one region, where all the profile's figures are of that kind.
  double scale(Figure figure, const RegionKeys& keys, double bits) {
    const auto own = keys.departure({"upset_rate", "radiation", "flux", "cross_section"});
    if (!own) return scale(figure);
    if (figure == Figure::factor) return rate_in(keys, bits);
    if (figure == Figure::rate || keys.departure({"upset_rate", "radiation", "flux"})) {
      own->refuse("the profile sets this region's rate already",
                  "give every segment a factor, which multiplies each region's own rate; or give "
                  "every segment a flux, and the region a cross_section");
    }
    return cross_section_in(keys, bits);
  }

 private:
  double cross_section_in(const RegionKeys& keys, double bits) {
    const auto own = keys.departure({"cross_section"});
    return own ? own->per_bit(Dimension::cross_section, bits) : cross_section();
  }

  double rate_in(const RegionKeys& keys, double bits) {
    const auto given = one_of(keys.own, {"upset_rate", "flux", "radiation"});
    if (given && keys.own.find("radiation")) return read_radiation(*given, input_);
    if (keys.own.find("flux") || (!given && keys.own.find("cross_section"))) {
      const study::Value flux = keys.at("flux", "\"13 /cm2/h\"");
      const double cross_section = cross_section_in(keys, bits);
      return checked_rate(flux, cross_section * flux.quantity(Dimension::flux));
    }
    const study::Value rate = keys.own.at("upset_rate", "\"1e-5 /bit/day\"");
    return checked_rate(rate, rate.per_bit(Dimension::upset_rate, bits));
  }

  study::Table table_;
  model::Input& input_;
  double bits_ = 0;
  std::optional<double> rate_;
  std::optional<double> cross_section_;
};

/// Gives each region a rate of `mean` times its own scale.
void set_region_rates(std::span<const RegionKeys> keys, Figure figure, double mean, RateKeys& rates,
                      Memory& memory) {
  std::vector<double> own;
  double upsets = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const double bits = memory.regions[i].bits();
    own.push_back(checked_rate(keys[i].own.value(), mean * rates.scale(figure, keys[i], bits)));
    upsets += own.back() * bits;
  }
  if (std::ranges::min(own) == std::ranges::max(own)) {
    memory.upset_rate = own.front();
    return;
  }
  memory.upset_rate = upsets / rates.bits();
  for (std::size_t i = 0; i < own.size(); ++i) {
    memory.regions[i].relative_rate = own[i] / memory.upset_rate;
  }
}

}  // namespace

std::vector<double> read_burst_shares(const study::Value& value) {
  std::vector<double> shares;
  const auto set = [&](std::size_t length, const study::Value& share) {
    if (length < 1 || length > longest_burst) {
      share.refuse("this is not a burst length",
                   fmt::format("use whole numbers from 1 to the limit of {}", longest_burst));
    }
    shares.resize(std::max(shares.size(), length));
    shares[length - 1] += share.probability();
  };
  if (value.is_table()) {
    for (const auto& [name, share] : value.entries()) {
      std::size_t length = 0;
      const char* const end = name.data() + name.size();
      if (std::from_chars(name.data(), end, length).ptr != end) length = 0;
      set(length, share);
    }
  } else {
    if (!value.is_list()) {
      value.refuse("one value is given where a distribution is needed",
                   "give each length its share, such as { 1 = 0.9, 2 = 0.1 }");
    }
    for (const study::Value& share : value.list()) set(shares.size() + 1, share);
  }
  double total = 0;
  for (const double share : shares) total += share;
  // Published shares are rounded.
  if (std::abs(total - 1) > 0.005) {
    value.refuse(fmt::format("the shares add up to {}", readable_number(total)),
                 "make them add up to 1, such as { 1 = 0.9, 2 = 0.1 }");
  }
  while (shares.back() == 0) shares.pop_back();
  for (double& share : shares) share /= total;
  return shares;
}

void read_upset_rates(std::span<const RegionKeys> keys, model::Input& input, Design& design) {
  Memory& memory = design.memory;
  RateKeys rates(keys.front().shared, memory, input);
  const auto value = keys.front().shared.find("profile");
  if (!value) return set_region_rates(keys, Figure::factor, 1, rates, memory);

  const auto profile = read_profile(*value, rates.bits(), input);
  design.time_series = profile->time_series;
  const bool regions_differ = std::ranges::any_of(keys, [](const RegionKeys& region) {
    return region.departure({"upset_rate", "radiation", "flux", "cross_section"}).has_value();
  });
  // The cases of a parameter sweep share the course of a long profile, whatever their rates.
  if (regions_differ || (profile->common && profile->rows.size() > 2000)) {
    set_region_rates(keys, profile->common.value_or(Figure::rate), profile->shape.mean, rates,
                     memory);
    if (memory.upset_rate > 0) memory.profile = profile->shape.course;
    return;
  }
  const ProfileShape shape = shape_of(*value, *profile, [&](const ProfileRows::Row& row) {
    return checked_rate(*value, rates.scale(row.figure) * row.value);
  });
  memory.upset_rate = shape.mean;
  memory.profile = shape.course;
}

}  // namespace upsetmc::memory
