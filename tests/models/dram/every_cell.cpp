#include "every_cell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "kernels/code/decoder.hpp"

namespace upsetmc::testing {
namespace {

enum class Seen { good, flagged, silent };

class EveryCell {
 public:
  explicit EveryCell(const DecodedDram& dram)
      : d_(dram),
        beats_(dram.die ? static_cast<int>(dram.die->data_bits) / dram.pins : dram.burst),
        cells_(dram.die ? static_cast<int>(dram.die->word_bits()) : beats_ * dram.pins),
        row_blocks_(dram.columns / beats_),
        blocks_(dram.ranks * dram.banks * dram.rows * row_blocks_),
        rank_decoder_(dram.code) {
    if (dram.die) die_decoder_.emplace(*dram.die);
    for (int cell = 0; cell < cells_; ++cell) {
      if (std::ranges::count(dram.die_check_cells, cell) == 0) data_cells_.push_back(cell);
    }
  }

  /// The time and the class of one module's first bad read.
  std::pair<double, Seen> live() {
    for (auto& chances : chances_) chances.assign(std::size_t{1} * blocks_ * d_.chips * cells_, 0);
    retired_.clear();
    std::vector<int> all(blocks_);
    std::iota(all.begin(), all.end(), 0);
    if (const Seen seen = d_.weak_cells > 0 ? read(all) : Seen::good; seen != Seen::good) {
      return {0, seen};
    }
    std::vector<double> fit(d_.transient.begin(), d_.transient.end());
    fit.insert(fit.end(), d_.permanent.begin(), d_.permanent.end());
    boost::random::discrete_distribution<int> kinds(fit);
    boost::random::exponential_distribution<double> wait(
        std::accumulate(fit.begin(), fit.end(), 0.0) * 1e-9 * d_.ranks * d_.chips);
    std::multimap<double, std::vector<int>> to_retire;
    for (double before = 0, now = wait(engine_); now < d_.horizon_hours; now += wait(engine_)) {
      if (scrubbed(before, now, d_.scrub_hours)) std::ranges::fill(chances_[transient], 0);
      if (scrubbed(before, now, d_.die_scrub_hours)) std::ranges::fill(chances_[hidden], 0);
      before = now;
      for (; !to_retire.empty() && to_retire.begin()->first <= now;
           to_retire.erase(to_retire.begin())) {
        retire(to_retire.begin()->second);
      }
      const int kind = kinds(engine_), mode = kind % 7, chip = below(d_.chips);
      const std::vector<int> blocks = draw_blocks(mode), cells = draw_cells(mode);
      std::set<int> die_symbols;
      for (const int cell : cells)
        die_symbols.insert(d_.die ? cell / static_cast<int>(d_.die->symbol_bits) : 0);
      const bool is_hidden = d_.die && die_symbols.size() <= d_.die->corrects;
      for (const int block : blocks) {
        for (const int cell : cells) {
          double& chance = chances_[kind >= 7   ? permanent
                                    : is_hidden ? hidden
                                                : transient][at(block, chip, cell)];
          chance = std::max(chance, mode == 0 ? 1 : d_.flip_probability);
        }
      }
      if (const Seen seen = read(blocks); seen != Seen::good) return {now, seen};
      const double due = now + d_.retire_delay_hours;
      if (d_.page_blocks != 0 && !is_hidden && (kind >= 7 || !scrubbed(now, due, d_.scrub_hours))) {
        to_retire.emplace(due, blocks);
      }
    }
    return {kernels::never, Seen::good};
  }

 private:
  enum Lasting { permanent, transient, hidden };

  static bool scrubbed(double from, double to, double interval) {
    return std::floor(from / interval) != std::floor(to / interval);
  }
  int below(int bound) {
    return boost::random::uniform_int_distribution<int>(0, bound - 1)(engine_);
  }
  bool toss(double chance) {
    return chance > 0 && static_cast<double>(engine_()) < chance * 0x1p32;
  }
  int at(int block, int chip, int cell) const { return (block * d_.chips + chip) * cells_ + cell; }
  int page_of(int block) const {
    return block / (d_.page_blocks > 0 ? d_.page_blocks : row_blocks_);
  }
  int cell_of(int beat, int pin) const {
    const int line = beat / d_.burst, in_line = beat % d_.burst;
    return data_cells_[line * d_.burst * d_.pins +
                       (d_.die_by_pins ? pin * d_.burst + in_line : in_line * d_.pins + pin)];
  }

  std::vector<int> draw_blocks(int mode) {
    const auto place = [&](int block) {
      const int row = block / row_blocks_;
      return std::array{block % row_blocks_, row % d_.rows, row / d_.rows % d_.banks,
                        row / d_.rows / d_.banks};
    };
    const auto [column, row, bank, rank] = place(below(blocks_));
    std::vector<int> blocks;
    for (int block = 0; block < blocks_; ++block) {
      const auto [c, r, b, k] = place(block);
      if ((mode > 2 || c == column) && (mode == 2 || mode > 3 || r == row) &&
          (mode > 4 || b == bank) && (mode > 5 || k == rank)) {
        blocks.push_back(block);
      }
    }
    return blocks;
  }

  std::vector<int> draw_cells(int mode) {
    if (mode == 0) return {below(cells_)};
    const int only_pin = toss(d_.one_pin_share) ? below(d_.pins) : -1;
    const int only_beat = mode <= 2 ? below(beats_) : -1;
    std::vector<int> cells;
    if (only_pin < 0 && only_beat < 0) {
      for (int cell = 0; cell < cells_; ++cell) cells.push_back(cell);
      return cells;
    }
    for (int beat = 0; beat < beats_; ++beat) {
      for (int pin = 0; pin < d_.pins; ++pin) {
        if ((only_pin < 0 || pin == only_pin) && (only_beat < 0 || beat == only_beat)) {
          cells.push_back(cell_of(beat, pin));
        }
      }
    }
    return cells;
  }

  void retire(const std::vector<int>& blocks) {
    std::set<int> pages = retired_;
    for (const int block : blocks) pages.insert(page_of(block));
    if (std::ssize(pages) <= d_.retire_limit) retired_ = pages;
  }

  Seen read(std::vector<int> blocks) {
    while (!blocks.empty()) {
      std::swap(blocks[below(static_cast<int>(blocks.size()))], blocks.back());
      const int block = blocks.back();
      blocks.pop_back();
      if (retired_.contains(page_of(block))) continue;
      wrong_.assign(std::size_t{1} * d_.chips * cells_, 0);
      for (int chip = 0; chip < d_.chips; ++chip) read_chip(block, chip);
      Seen seen = Seen::good;
      for (int beat = 0; beat < beats_; beat += d_.burst) seen = std::max(seen, read_line(beat));
      if (seen != Seen::good) return seen;
    }
    return Seen::good;
  }

  void read_chip(int block, int chip) {
    bits_.clear();
    for (int cell = 0; cell < cells_; ++cell) {
      double chance = d_.weak_cells;
      for (const auto& chances : chances_)
        chance = std::max(chance, chances[at(block, chip, cell)]);
      if (!toss(chance)) continue;
      wrong_[at(0, chip, cell)] = 1;
      bits_.push_back(cell);
    }
    if (!die_decoder_) return;
    die_decoder_->decode_bits(bits_);
    const auto width = static_cast<int>(die_decoder_->code().symbol_bits);
    for (const auto& [symbol, value] : die_decoder_->correction()) {
      for (int bit = 0; bit < width; ++bit) {
        wrong_[at(0, chip, static_cast<int>(symbol) * width + bit)] ^=
            value >> (width - 1 - bit) & 1U;
      }
    }
  }

  Seen read_line(int first_beat) {
    const int chip_bits = static_cast<int>(d_.code.word_bits()) / d_.chips;
    const int symbol_bits = static_cast<int>(d_.code.symbol_bits);
    const int word_beats = chip_bits / d_.pins, symbol_beats = symbol_bits / d_.symbol_pins;
    bool flagged = false, silent = false;
    std::set<int> corrected_chips;
    for (int start = first_beat; start < first_beat + d_.burst; start += word_beats) {
      bits_.clear();
      std::uint32_t bit = 0;
      for (int chip = 0; chip < d_.chips; ++chip) {
        for (int beat = start; beat < start + word_beats; beat += symbol_beats) {
          for (int pin = 0; pin < d_.pins; pin += d_.symbol_pins) {
            for (int i = 0; i < symbol_bits; ++i, ++bit) {
              const int cell = cell_of(beat + i / d_.symbol_pins, pin + i % d_.symbol_pins);
              if (wrong_[at(0, chip, cell)] != 0) bits_.push_back(bit);
            }
          }
        }
      }
      const kernels::code::Outcome outcome = rank_decoder_.decode_bits(bits_);
      flagged |= outcome == kernels::code::Outcome::detected;
      silent |= is_silent(outcome);
      for (const auto& change : rank_decoder_.correction()) {
        corrected_chips.insert(static_cast<int>(change.position) * symbol_bits / chip_bits);
      }
    }
    if (flagged || (d_.one_chip && corrected_chips.size() > 1)) return Seen::flagged;
    return silent ? Seen::silent : Seen::good;
  }

  const DecodedDram& d_;
  int beats_, cells_, row_blocks_, blocks_;
  kernels::code::Decoder rank_decoder_;
  std::optional<kernels::code::Decoder> die_decoder_;
  boost::random::mt19937 engine_{1};
  std::vector<int> data_cells_;
  std::array<std::vector<double>, 3> chances_;
  std::set<int> retired_;
  std::vector<std::uint32_t> wrong_, bits_;
};

}  // namespace

std::string DecodedDram::study(std::uint64_t trials) const {
  const auto hours = [](double value) {
    return value == kernels::never ? "'never'" : fmt::format("'{} h'", value);
  };
  std::string text = fmt::format("[run]\ntrials = {}\n", trials);
  if (horizon_hours != kernels::never) text += "horizon = " + hours(horizon_hours);
  text += fmt::format(
      "\n[dram]\nmodules = {}\nranks = {}\nchips = {}\ndevice_width = {}\nbanks = {}\nrows = {}\n"
      "columns = {}\nburst_length = {}\n{}\nsymbol_pins = {}\ncorrect_one_chip = {}\n"
      "scrub_interval = {}\nflip_probability = {}\nweak_cells = {}\n",
      modules, ranks, chips, pins, banks, rows, columns, burst, code_keys, symbol_pins, one_chip,
      hours(scrub_hours), flip_probability, weak_cells);
  const std::array modes = {"bit", "word", "column", "row", "bank", "multi_bank", "multi_rank"};
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    text += fmt::format("transient_fit.{0} = {1}\npermanent_fit.{0} = {2}\n", modes[mode],
                        transient[mode], permanent[mode]);
    if (mode > 0) text += fmt::format("fault_pins.{} = {{ 1 = {} }}\n", modes[mode], one_pin_share);
  }
  if (die) {
    text += fmt::format("on_die = {{ {}, order = '{}', scrub_interval = {} }}\n", die_keys,
                        die_by_pins ? "pins" : "beats", hours(die_scrub_hours));
  }
  if (page_blocks == 0) return text;
  const std::uint32_t chip_bits = die ? die->data_bits : pins * burst;
  return text +
         fmt::format(
             "retire = '{}'\nretire_limit = {}\nretire_delay = {}\npage_size = '{} bit'\n",
             page_blocks > 0 ? "pages" : "rows", retire_limit, hours(retire_delay_hours),
             std::max(page_blocks, 1) * chips * chip_bits * code.data_bits / code.word_bits());
}

EveryCellResult simulate_every_cell(const DecodedDram& dram, int trials) {
  EveryCell module(dram);
  EveryCellResult result;
  result.tally.horizon_hours = dram.horizon_hours;
  std::vector<double> lifetimes;
  for (int trial = 0; trial < trials; ++trial) {
    std::pair first{dram.horizon_hours, Seen::good};
    for (int i = 0; i < dram.modules; ++i) {
      if (const auto life = module.live(); life.first < first.first) first = life;
    }
    lifetimes.push_back(first.first);
    result.silent += first.second == Seen::silent ? 1 : 0;
  }
  result.tally.record(lifetimes);
  return result;
}

}  // namespace upsetmc::testing
