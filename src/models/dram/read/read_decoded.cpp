#include "models/dram/read/read_decoded.hpp"

#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "models/code/read/read_code.hpp"
#include "models/dram/fault_names.hpp"
#include "models/dram/read/common_keys.hpp"
#include "models/dram/read/presets.hpp"

namespace upsetmc::dram {
namespace {

using kernels::code::Code;

Code read_dram_code(const study::Table& table, model::Input& input,
                    const std::optional<study::Value>& data_bits, const code::Defaults& defaults) {
  Code read = code::read_code(table, input, data_bits, defaults);
  if (read.family == kernels::code::Family::tmr) {
    table.at("code", "").refuse("DRAM is not modelled with TMR", "use [memory] or [code] for it");
  }
  return read;
}

void read_rank_code(const study::Table& dram, const std::optional<Preset>& preset,
                    model::Input& input, decoded::Design& design) {
  const bool is_preset = preset && !code::names_code(dram);
  design.code = read_dram_code(dram, input, {}, is_preset ? preset->code : code::Defaults());
  const std::uint32_t beat_bits = design.chips() * design.pins();
  if (design.code.word_bits() % beat_bits != 0 || design.burst_length % design.word_beats() != 0) {
    dram.value().refuse(
        fmt::format("a word of {} has {} bits, so whole words do not fill a burst of {} beats of "
                    "{} bits ({} chips of {} pins)",
                    code::code_name(design.code), design.code.word_bits(), design.burst_length,
                    beat_bits, design.chips(), design.pins()),
        "give a code whose word, with its check bits, is 1, 2, 4 or more whole beats");
  }
  const std::uint32_t symbol_bits = design.code.symbol_bits;
  if (symbol_bits > 1) {
    const std::uint32_t widest = std::gcd(design.pins(), symbol_bits);
    const study::Value pins =
        dram.get("symbol_pins", std::to_string(is_preset ? preset->symbol_pins : widest));
    design.symbol_pins = static_cast<std::uint32_t>(pins.count(1, symbol_bits));
    if (widest % design.symbol_pins != 0 ||
        design.word_beats() % (symbol_bits / design.symbol_pins) != 0) {
      pins.refuse(fmt::format("symbols of {} bits on {} pins do not tile a chip's part of a word, "
                              "which is {} pins by {} beats",
                              symbol_bits, design.symbol_pins, design.pins(), design.word_beats()),
                  "give a number that divides the chip's pins and the symbol's bits, with few "
                  "enough beats to a symbol");
    }
  }
  if (const auto rule = dram.find("correct_one_chip"); rule && rule->flag()) {
    design.code.chip_symbols = design.code.symbols() / design.chips();
  }
}

void read_on_die(const study::Table& dram, bool has_ddr5_die, model::Input& input,
                 decoded::Design& design) {
  if (!has_ddr5_die && !dram.find("on_die")) return;
  const study::Value value = dram.get("on_die", "{}");
  if (value.is_word("none")) return;
  const study::Table table = value.table({UPSETMC_CODE_KEYS, "order", "scrub_interval"});
  if (const auto name = table.find("code"); name && name->is_word("none")) return;
  decoded::OnDie die;
  const bool is_sized =
      code::names_code(table) && (table.find("parity_check") || table.find("data_symbols"));
  die.code = read_dram_code(table, input,
                            is_sized ? std::nullopt : std::optional(table.get("data_bits", "128")),
                            {.code = has_ddr5_die ? "sec-bounded" : ""});
  const std::uint32_t burst_bits = design.pins() * design.burst_length;
  if (die.code.data_bits % burst_bits != 0 || die.code.data_bits > decoded::most_die_data_bits) {
    value.refuse(fmt::format("a word of {} data bits is not a few whole bursts of one chip",
                             die.code.data_bits),
                 fmt::format("give a multiple of {}, up to the limit of {}", burst_bits,
                             readable_count(decoded::most_die_data_bits)));
  }
  die.by_pins = table.get("order", "pins").choice({"beats", "pins"}) == 1;
  die.scrub_hours =
      read_scrub_hours(table.get("scrub_interval", has_ddr5_die ? "\"24 h\"" : "\"never\""));
  design.on_die = die;
}

/// A number of pins, or a table of their shares by number.
std::vector<decoded::Extent::Pins> read_pins(const study::Value& value, std::uint32_t width) {
  const auto checked = [&](std::uint64_t count, const study::Value& at) {
    if (count == 0 || width % count != 0) {
      at.refuse(fmt::format("a chip's {} pins cannot be cut into groups of that size", width),
                fmt::format("give a divisor of {}, or \"all\"", width));
    }
    return static_cast<std::uint32_t>(count);
  };
  if (!value.is_table()) return {{value.is_word("all") ? width : checked(value.count(), value), 1}};
  std::vector<decoded::Extent::Pins> choices;
  double total = 0;
  for (const auto& [name, share] : value.entries()) {
    std::uint64_t count = ascii_lower(name) == "all" ? width : 0;
    const char* const end = name.data() + name.size();
    if (count == 0 && std::from_chars(name.data(), end, count).ptr != end) count = 0;
    choices.push_back({checked(count, share), share.probability()});
    total += choices.back().share;
  }
  if (total > 1 + 1e-9) {
    value.refuse("the shares add up to " + readable_number(total), "make them add up to 1 or less");
  }
  if (total < 1 - 1e-9) choices.push_back({width, 1 - total});
  std::erase_if(choices, [](const decoded::Extent::Pins& pins) { return pins.share == 0; });
  return choices;
}

double read_flip_probability(const study::Value& value) {
  const double probability = value.probability();
  if (probability < decoded::least_flip_probability) {
    value.refuse("this is below the limit of 0.01", "model so sparse a fault as weak_cells");
  }
  return probability;
}

void read_extents(const study::Table& dram, decoded::Design& design) {
  const study::Value flips = dram.get("flip_probability", "0.5");
  const auto of_mode = [](const std::optional<study::Value>& table, std::size_t mode) {
    return table && table->is_table() ? by_mode(*table).find(mode_names[mode]) : table;
  };
  const auto pins = dram.find("fault_pins");
  design.extents[0] = {{{design.pins(), 1}}, 1};
  for (const auto& table : {pins, std::optional(flips)}) {
    if (const auto bit = of_mode(table, 0); bit && table->is_table()) {
      bit->refuse("a bit fault is one cell, which is always wrong", "remove this");
    }
  }
  for (std::size_t mode = 1; mode < mode_names.size(); ++mode) {
    const auto own_pins = of_mode(pins, mode), own_flips = of_mode(flips, mode);
    design.extents[mode] = {own_pins ? read_pins(*own_pins, design.pins()) : design.extents[0].pins,
                            own_flips ? read_flip_probability(*own_flips) : 0.5};
  }
}

double read_weak_cells(const study::Table& dram) {
  const auto value = dram.find("weak_cells");
  if (!value) return 0;
  const double share = value->probability();
  if (share > decoded::most_weak_cells || (share > 0 && share < 1e-15)) {
    value->refuse("this is out of range", "give 0, or a share of the cells from 1e-15 to 0.01");
  }
  return share;
}

void read_retirement(const study::Table& dram, decoded::Design& design) {
  const auto retire = dram.find("retire");
  const std::size_t unit = retire ? retire->choice({"none", "pages", "rows"}) : 0;
  if (unit == 0) return;
  decoded::Retirement rule{
      design.row_blocks(), dram.get("retire_limit", "1024").count(),
      dram.get("retire_delay", "\"0 h\"").quantity(study::Dimension::duration)};
  if (unit == 1) {
    const study::Value size = dram.get("page_size", "\"4 KiB\"");
    const std::uint32_t block_bits =
        design.block_beats() / design.word_beats() * design.code.data_bits;
    const double blocks = size.positive(study::Dimension::size) / block_bits;
    rule.page_blocks = static_cast<std::uint64_t>(std::min(blocks, 0x1p32));
    if (blocks != static_cast<double>(rule.page_blocks) || !std::has_single_bit(rule.page_blocks) ||
        design.row_blocks() % rule.page_blocks != 0) {
      size.refuse(
          fmt::format("such pages do not tile a row, which is {} blocks of {} data bits",
                      design.row_blocks(), block_bits),
          "give a page of 1, 2, 4 or more blocks that divides the row, or set retire = \"rows\"");
    }
  }
  design.retirement = rule;
}

}  // namespace

decoded::Design read_decoded(const study::Table& dram, model::Input& input) {
  const std::optional<Preset> preset = read_preset(dram);
  decoded::Design design;
  design.modules = read_modules(dram);
  design.geometry = read_geometry(dram, decoded::most_pins, preset ? &preset->geometry : nullptr);
  design.burst_length = static_cast<std::uint32_t>(
      dram.get("burst_length", std::to_string(preset ? preset->burst_length : 8))
          .count(1, decoded::longest_burst));
  read_rank_code(dram, preset, input, design);
  read_on_die(dram, preset && preset->has_ddr5_die, input, design);
  if (design.geometry.columns % design.block_beats() != 0) {
    dram.find("columns")
        .value_or(dram.value())
        .refuse("a row does not hold a whole number of bursts, or of words of the on-die code",
                fmt::format("make columns a multiple of {}", design.block_beats()));
  }
  design.scrub_hours = read_scrub_hours(dram.get("scrub_interval", "\"never\""));
  design.chip_rates = read_chip_rates(dram);
  read_extents(dram, design);
  design.weak_cells = read_weak_cells(dram);
  read_retirement(dram, design);
  return design;
}

}  // namespace upsetmc::dram
