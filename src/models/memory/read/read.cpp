#include "models/memory/read/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/code/read/read_code.hpp"
#include "models/memory/read/read_rate.hpp"
#include "models/memory/read/read_scrubbers.hpp"
#include "models/memory/read/read_upsets.hpp"
#include "models/memory/read/read_word.hpp"

namespace upsetmc::memory {
namespace {

constexpr std::uint64_t deepest_interleave = 1024;
constexpr std::size_t most_regions = 256;
constexpr double exbibyte = 0x1p60;
constexpr double longest_life_hours = 1e200;

std::uint64_t read_rows(const study::Table& table, std::uint32_t data_bits,
                        std::uint32_t interleave, model::Input& input) {
  const auto count = table.find("words");
  if (count && table.find("size")) count->refuse("size is given too", "keep one of the two");
  const study::Value value = count ? *count : table.at("size", "\"128 MiB\"");
  const long double words =
      count ? value.count(1)
            : static_cast<long double>(value.positive(study::Dimension::size)) / data_bits;
  if (words * data_bits / 8 > exbibyte) {
    value.refuse("the memory is too large", "give at most the limit of 1 EiB");
  }
  const std::string unit = interleave > 1 ? fmt::format("row of {} words", interleave) : "word";
  if (words < interleave) {
    value.refuse("this is less than one " + unit,
                 fmt::format("give at least {} bits of data", data_bits * interleave));
  }
  const long double rows = std::round(words / interleave);
  if (std::abs(rows * interleave / words - 1) > 1e-3L) {
    input.warn(value.origin(), fmt::format("{} is rounded to the nearest {}", value.key(), unit));
  }
  return static_cast<std::uint64_t>(rows);
}

void check_bursts(const study::Value& bursts, const Memory& memory, const Region& region) {
  if (memory.burst_shares.size() > region.cells()) {
    bursts.refuse(fmt::format("a burst of {} cells is longer than a row of {}",
                              memory.burst_shares.size(), region.cells()),
                  "leave out the longer bursts, or raise interleave");
  }
  // Bursts of some lengths could never make that many bits wrong, and a trial would not end.
  if (region.can_fail() && 2 * region.corrects > region.word_bits) {
    bursts.refuse("bursts are not modelled in a word that corrects more than half of its bits",
                  "lower corrects, or remove burst_lengths");
  }
}

void add_region(const RegionKeys& keys, std::string name, bool reads, model::Input& input,
                Design& design) {
  Region region;
  Design::Label label{std::move(name)};
  read_word(keys, input, region, label);
  if (const auto bursts = keys.shared.find("burst_lengths")) {
    const auto given = keys.find("interleave");
    const std::uint64_t interleave =
        (given ? *given : keys.own.get("interleave", "1")).count(1, deepest_interleave);
    if (design.memory.has_bursts()) {
      region.interleave = static_cast<std::uint32_t>(interleave);
      check_bursts(*bursts, design.memory, region);
    }
  }
  region.rows = read_rows(keys.own, label.data_bits, region.interleave, input);
  if (reads) region.read_rate = 1 / read_interval(keys.at("access_interval", "\"10 s\""));
  design.memory.regions.push_back(region);
  design.labels.push_back(std::move(label));
}

std::vector<study::Table> region_rows(const study::Value& regions, const model::Input& input) {
  // Version 1 of the study format passed over the further columns of a CSV file.
  if (input.study_version() == 1) {
    return regions.rows({"name", "size", "words", "access_interval", "code", "data_bits",
                         "check_bits", "corrects", "detects", "interleave"});
  }
  return regions.rows({"name", "size", "words", "access_interval", UPSETMC_CODE_KEYS, "interleave",
                       "upset_rate", "cross_section", "flux", "radiation", "scrub_interval",
                       "scrub_bandwidth", "patrol"});
}

/// Returns the keys of each.
std::vector<RegionKeys> read_regions(const study::Table& table, bool reads, model::Input& input,
                                     Design& design) {
  std::vector<RegionKeys> keys;
  const auto regions = table.find("regions");
  if (!regions) {
    add_region(keys.emplace_back(RegionKeys{table, table, true}), "memory", reads, input, design);
    return keys;
  }
  for (const std::string_view key : {"size", "words"}) {
    if (const auto whole = table.find(key)) {
      whole->refuse("the regions give the memory's size", "remove this, and size each region");
    }
  }
  const std::vector<study::Table> rows = region_rows(*regions, input);
  if (rows.empty() || rows.size() > most_regions) {
    regions->refuse(fmt::format("there are {} regions", readable_count(rows.size())),
                    fmt::format("give from 1 to the limit of {}", most_regions));
  }
  for (const study::Table& row : rows) {
    const auto given = row.find("name");
    std::string name = given ? given->text() : fmt::format("region {}", design.labels.size());
    if (std::ranges::count(design.labels, name, &Design::Label::name) > 0) {
      row.value().refuse("another region is named " + in_quotes(name), "rename one");
    }
    add_region(keys.emplace_back(RegionKeys{row, table}), std::move(name), reads, input, design);
  }
  if (design.data_bytes() > exbibyte) {
    regions->refuse("together they are too large", "give at most the limit of 1 EiB");
  }
  return keys;
}

/// A failure takes one strike and then `corrects` more before the word is cleared.
void check_lifetime(const study::Value& value, const Memory& memory) {
  if (!memory.can_fail()) return;
  double log_life = never;
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    const double strikes = memory.upset_rate_in(region) * region.word_bits;
    const double uncleared = std::min(1 / region.read_rate, region.scrubber.hours);
    double log_odds = -(region.corrects * std::log10(std::min(1.0, strikes * uncleared)));
    // The order of the strikes within a scrub period counts only for the strongest codes.
    if (const double per_period = strikes * region.scrubber.hours; region.corrects > 16) {
      log_odds = std::max(log_odds, std::log10(std::tgamma(region.corrects + 2)) -
                                        region.corrects * std::log10(per_period));
    }
    log_life =
        std::min(log_life, log_odds - std::log10(strikes * static_cast<double>(region.words())));
  }
  if (log_life > std::log10(longest_life_hours)) {
    value.refuse(
        fmt::format("the memory would last some 1e{:.0f} hours, and the limit is 1e200", log_life),
        "raise the upset rate, or weaken the code or the scrubbing");
  }
}

}  // namespace

Design read_design(model::Input& input) {
  const study::Table table = input.model().table(
      {"size", "words", UPSETMC_CODE_KEYS, "upset_rate", "cross_section", "flux", "radiation",
       "profile", "burst_lengths", "interleave", "scrubbing", "access_interval", "scrub_interval",
       "scrub_bandwidth", "patrol", "patrol_order", "regions"});
  enum Policy : std::size_t { none, probabilistic, deterministic, mixed };
  const std::size_t policy = table.at("scrubbing", "\"mixed\"")
                                 .choice({"none", "probabilistic", "deterministic", "mixed"});
  Design design;
  design.memory.first_streams = input.study_version() == 1;
  if (const auto bursts = table.find("burst_lengths")) {
    design.memory.burst_shares = read_burst_shares(*bursts);
  }
  const std::vector<RegionKeys> keys =
      read_regions(table, policy == probabilistic || policy == mixed, input, design);
  read_upset_rates(keys, input, design);
  if (policy == deterministic || policy == mixed) read_scrubbers(keys, input, design);
  check_lifetime(table.value(), design.memory);
  return design;
}

}  // namespace upsetmc::memory
