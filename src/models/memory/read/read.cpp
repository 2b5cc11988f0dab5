#include "models/memory/read/read.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/interface/never.hpp"
#include "models/memory/read/code.hpp"
#include "models/memory/read/read_upsets.hpp"

namespace upsetmc::memory {
namespace {

using kernels::memory::most_corrected;

constexpr std::uint64_t widest_part = 1U << 20U;  ///< Of data bits, and of check bits.
constexpr std::uint64_t deepest_interleave = 1024;
constexpr std::size_t most_regions = 256;
constexpr double exbibyte = 0x1p60;
constexpr double longest_life_hours = 1e200;

/// A region's keys, and `[memory]` for those that it leaves out.
struct RegionKeys {
  const study::Table& own;
  const study::Table& shared;

  std::optional<study::Value> find(std::string_view key) const {
    auto value = own.find(key);
    return value ? value : shared.find(key);
  }
  study::Value at(std::string_view key, std::string_view example) const {
    const auto value = find(key);
    return value ? *value : own.at(key, example);
  }
};

std::uint32_t read_bits(const study::Value& value, std::uint64_t least) {
  return static_cast<std::uint32_t>(value.count(least, 2 * widest_part));
}

Code read_named_code(const study::Value& name, const study::Table& table, std::uint32_t data_bits) {
  // In the order of their distances.
  const auto index =
      static_cast<std::uint32_t>(name.choice({"none", "parity", "sec", "secded", "dec", "dected"}));
  const Code code = bch_code(data_bits, index / 2, index % 2 == 1);
  for (const auto& [key, implied] : {std::pair{"check_bits", code.check_bits},
                                     {"corrects", code.corrects},
                                     {"detects", code.detects}}) {
    if (const auto given = table.find(key); given && given->count() != implied) {
      given->refuse(fmt::format("the code that is named has {} = {}", key, implied),
                    fmt::format("remove {}, or remove code and spell the code out", key));
    }
  }
  return code;
}

Code read_code(const RegionKeys& keys, std::uint32_t data_bits, model::Input& input) {
  const bool spelled_out =
      std::ranges::any_of(study::Names{"check_bits", "corrects", "detects"},
                          [&](std::string_view key) { return keys.own.find(key).has_value(); });
  if (const auto name = keys.own.find("code")) return read_named_code(*name, keys.own, data_bits);
  if (const auto name = keys.shared.find("code"); name && !spelled_out) {
    return read_named_code(*name, keys.shared, data_bits);
  }
  Code code;
  code.check_bits = static_cast<std::uint32_t>(
      keys.at("check_bits", "7, or name the code: code = \"secded\"").count(0, widest_part));
  // A region that departs from a named code must say all of its own.
  const bool stated = keys.find("corrects") || keys.shared.find("code");
  const study::Value corrects = stated ? keys.at("corrects", "1") : keys.own.get("corrects", "1");
  const std::uint32_t word_bits = data_bits + code.check_bits;
  code.corrects = std::min(read_bits(corrects, 0), word_bits);
  if (code.corrects > most_corrected && code.corrects < word_bits) {
    corrects.refuse(fmt::format("{} is too large", code.corrects),
                    fmt::format("give a whole number from 0 to the limit of {}", most_corrected));
  }
  if (const auto detects = keys.find("detects")) {
    code.detects = read_bits(*detects, code.corrects);
  } else {
    const Code extended = bch_code(data_bits, code.corrects, true);
    code.detects = code.check_bits >= extended.check_bits ? extended.detects : code.corrects;
  }
  if (code.corrects == word_bits || !code_can_exist(data_bits, code)) {
    input.warn(corrects.origin(),
               fmt::format("no code of {} data bits and {} check bits corrects {} and detects {}; "
                           "the memory is modelled as given",
                           data_bits, code.check_bits, code.corrects, code.detects));
  }
  return code;
}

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

/// `never`, or a duration.
double read_interval(const study::Value& value) {
  return model::is_never(value) ? never : read_hours(value);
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
  const auto data_bits =
      static_cast<std::uint32_t>(keys.at("data_bits", "64").count(1, widest_part));
  const Code code = read_code(keys, data_bits, input);
  Region region{
      .word_bits = data_bits + code.check_bits, .corrects = code.corrects, .detects = code.detects};
  if (const auto bursts = keys.shared.find("burst_lengths")) {
    const auto given = keys.find("interleave");
    const std::uint64_t interleave =
        (given ? *given : keys.own.get("interleave", "1")).count(1, deepest_interleave);
    if (design.memory.has_bursts()) {
      region.interleave = static_cast<std::uint32_t>(interleave);
      check_bursts(*bursts, design.memory, region);
    }
  }
  region.rows = read_rows(keys.own, data_bits, region.interleave, input);
  if (reads) region.read_rate = 1 / read_interval(keys.at("access_interval", "\"10 s\""));
  design.memory.regions.push_back(region);
  design.labels.push_back({std::move(name), data_bits});
}

void read_regions(const study::Table& table, bool reads, model::Input& input, Design& design) {
  const auto regions = table.find("regions");
  if (!regions) return add_region({table, table}, "memory", reads, input, design);
  for (const std::string_view key : {"size", "words"}) {
    if (const auto whole = table.find(key)) {
      whole->refuse("the regions give the memory's size", "remove this, and size each region");
    }
  }
  const std::vector<study::Table> rows =
      regions->rows({"name", "size", "words", "access_interval", "code", "data_bits", "check_bits",
                     "corrects", "detects", "interleave"});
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
    add_region({row, table}, std::move(name), reads, input, design);
  }
  if (design.data_bytes() > exbibyte) {
    regions->refuse("together they are too large", "give at most the limit of 1 EiB");
  }
}

void read_scrub_passes(const study::Table& table, Design& design) {
  Memory& memory = design.memory;
  const double bytes = design.data_bytes();
  const auto bandwidth = table.find("scrub_bandwidth");
  if (!bandwidth) {
    memory.scrub_hours = read_interval(table.at("scrub_interval", "\"10 s\""));
  } else {
    if (table.find("scrub_interval")) {
      bandwidth->refuse("scrub_interval is given too", "keep one of the two");
    }
    // A bandwidth of 0 turns the scrubber off, as it does in Linux.
    memory.scrub_hours =
        bytes / bandwidth->quantity(study::Dimension::bandwidth) * hours_per_second;
    if (memory.scrubbed() && (memory.scrub_hours < 1e-30 || memory.scrub_hours > 1e60)) {
      bandwidth->refuse("the scrub interval that it gives is out of range",
                        "make a scrub pass take from 1e-30 to 1e60 h");
    }
  }
  const auto patrol = table.find("patrol");
  const bool walks = patrol ? patrol->flag() : bandwidth.has_value();
  if (!memory.scrubbed()) return;
  if (!memory.profile.empty()) set_cycle(*table.find("profile"), memory);
  if (!walks) return;
  double bytes_before = 0;
  for (std::size_t index = 0; index < memory.regions.size(); ++index) {
    Region& region = memory.regions[index];
    region.scrub_step =
        memory.scrub_hours * design.data_bytes(index) / bytes / static_cast<double>(region.rows);
    region.first_scrub = memory.scrub_hours * bytes_before / bytes + region.scrub_step;
    bytes_before += design.data_bytes(index);
  }
}

/// A failure takes one strike and then `corrects` more before the word is cleared.
void check_lifetime(const study::Value& value, const Memory& memory) {
  if (!memory.can_fail()) return;
  double log_life = never;
  for (const Region& region : memory.regions) {
    if (!region.can_fail()) continue;
    const double strikes = memory.upset_rate * region.word_bits;
    const double uncleared = std::min(1 / region.read_rate, memory.scrub_hours);
    log_life =
        std::min(log_life, -std::log10(strikes * static_cast<double>(region.words())) -
                               region.corrects * std::log10(std::min(1.0, strikes * uncleared)));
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
      {"size", "words", "data_bits", "check_bits", "corrects", "detects", "code", "upset_rate",
       "cross_section", "flux", "profile", "burst_lengths", "interleave", "scrubbing",
       "access_interval", "scrub_interval", "scrub_bandwidth", "patrol", "regions"});
  enum Policy : std::size_t { none, probabilistic, deterministic, mixed };
  const std::size_t policy = table.at("scrubbing", "\"mixed\"")
                                 .choice({"none", "probabilistic", "deterministic", "mixed"});
  Design design;
  read_upsets(table, design.memory);
  read_regions(table, policy == probabilistic || policy == mixed, input, design);
  if (policy == deterministic || policy == mixed) read_scrub_passes(table, design);
  check_lifetime(table.value(), design.memory);
  return design;
}

}  // namespace upsetmc::memory
