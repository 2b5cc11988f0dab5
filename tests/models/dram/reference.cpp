#include "reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>
#include <vector>

namespace upsetmc::testing {
namespace {

enum Mode { bit, word, column, row, bank, multi_bank, multi_rank };
constexpr std::uint8_t wrong_until_scrub = 1, wrong_for_good = 2;

struct Place {
  int module, rank, chip, bank, row, column, pin;
};

class BitArray {
 public:
  explicit BitArray(const SmallDram& dram)
      : dram_(dram),
        row_bits_(dram.columns * dram.width),
        cells_(index({dram.modules, 0, 0, 0, 0, 0, 0})) {}

  void scrub() {
    for (auto& cell : cells_) cell &= wrong_for_good;
  }

  /// Marks the fault's bits, and returns the most wrong bits or chips in a codeword of its rows.
  int strike(const Place& at, int mode, std::uint8_t flag) {
    int worst = 0;
    Place p = at;
    for (p.rank = 0; p.rank < dram_.ranks; ++p.rank) {
      if (p.rank != at.rank && mode != multi_rank) continue;
      for (p.bank = 0; p.bank < dram_.banks; ++p.bank) {
        if (p.bank != at.bank && mode != multi_rank && mode != multi_bank) continue;
        for (p.row = 0; p.row < dram_.rows; ++p.row) {
          if (p.row != at.row && (mode == bit || mode == word || mode == row)) continue;
          mark_row(p, mode, flag);
          worst = std::max(worst, worst_in_row(p));
        }
      }
    }
    return worst;
  }

 private:
  std::size_t index(const Place& p) const {
    std::size_t i = p.module;
    i = ((i * dram_.ranks + p.rank) * dram_.banks + p.bank) * dram_.rows + p.row;
    return ((i * dram_.chips + p.chip) * dram_.columns + p.column) * dram_.width + p.pin;
  }

  void mark_row(const Place& at, int mode, std::uint8_t flag) {
    Place p = at;
    for (p.column = 0; p.column < dram_.columns; ++p.column) {
      if (p.column != at.column && (mode == bit || mode == word || mode == column)) continue;
      for (p.pin = 0; p.pin < dram_.width; ++p.pin) {
        if (mode != bit || p.pin == at.pin) cells_[index(p)] |= flag;
      }
    }
  }

  int worst_in_row(Place p) const {
    const bool symbols = dram_.ecc.ends_with("chipkill");
    const int share = symbols ? 8 : dram_.width;
    p.column = p.pin = 0;
    int worst = 0;
    for (int start = 0; start < row_bits_; start += share) {
      int wrong = 0;
      for (p.chip = 0; p.chip < dram_.chips; ++p.chip) {
        const std::uint8_t* const first = &cells_[index(p) + start];
        const auto bits = std::count_if(first, first + share, [](auto cell) { return cell != 0; });
        wrong += symbols ? static_cast<int>(bits > 0) : static_cast<int>(bits);
      }
      worst = std::max(worst, wrong);
    }
    return worst;
  }

  const SmallDram& dram_;
  int row_bits_;
  std::vector<std::uint8_t> cells_;
};

std::string fit_table(const std::array<double, 7>& fit) {
  return fmt::format(
      "{{ bit = {}, word = {}, column = {}, row = {}, bank = {}, multi_bank = {}, multi_rank = {} "
      "}}",
      fit[0], fit[1], fit[2], fit[3], fit[4], fit[5], fit[6]);
}

}  // namespace

std::string SmallDram::study(std::uint64_t trials) const {
  std::string text = fmt::format("[run]\ntrials = {}\nseed = 1\n", trials);
  if (horizon_hours != kernels::never) text += fmt::format("horizon = '{} h'\n", horizon_hours);
  text += fmt::format(
      "[dram]\nmodules = {}\nranks = {}\nchips = {}\ndevice_width = {}\nbanks = {}\nrows = {}\n"
      "columns = {}\necc = '{}'\ntransient_fit = {}\npermanent_fit = {}\n",
      modules, ranks, chips, width, banks, rows, columns, ecc, fit_table(transient),
      fit_table(permanent));
  if (scrub_hours != kernels::never) text += fmt::format("scrub_interval = '{} h'\n", scrub_hours);
  const int usual = ecc == "none" ? 0 : ecc == "double-chipkill" ? 3 : 2;
  text += fmt::format("detects = {}\n", detects >= 0 ? detects : usual);
  return text;
}

ReferenceResult simulate_every_bit(const SmallDram& dram, int trials) {
  const int corrects = dram.ecc == "none" ? 0 : dram.ecc == "double-chipkill" ? 2 : 1;
  const int detects = dram.detects >= 0 ? dram.detects : corrects == 0 ? 0 : corrects + 1;
  std::vector<double> fit(dram.transient.begin(), dram.transient.end());
  fit.insert(fit.end(), dram.permanent.begin(), dram.permanent.end());
  const double rate =
      std::accumulate(fit.begin(), fit.end(), 0.0) * 1e-9 * dram.modules * dram.ranks * dram.chips;

  boost::random::mt19937_64 engine(1);
  const boost::random::discrete_distribution<int> kind_of(fit);
  boost::random::exponential_distribution<double> wait(rate);
  const auto pick = [&](int n) {
    return boost::random::uniform_int_distribution(0, n - 1)(engine);
  };

  ReferenceResult result;
  result.tally.horizon_hours = dram.horizon_hours;
  std::vector<double> lifetimes;
  for (int trial = 0; trial < trials; ++trial) {
    BitArray bits(dram);
    double next_scrub = dram.scrub_hours;
    double hours = wait(engine);
    while (hours < dram.horizon_hours) {
      if (next_scrub <= hours) bits.scrub();
      while (next_scrub <= hours) next_scrub += dram.scrub_hours;
      const int kind = kind_of(engine);
      const Place place{pick(dram.modules), pick(dram.ranks),   pick(dram.chips), pick(dram.banks),
                        pick(dram.rows),    pick(dram.columns), pick(dram.width)};
      const int wrong = bits.strike(place, kind % 7, kind < 7 ? wrong_until_scrub : wrong_for_good);
      if (wrong > corrects) {
        result.silent += wrong > detects ? 1 : 0;
        ++result.last_mode.at(kind % 7);
        break;
      }
      hours += wait(engine);
    }
    lifetimes.push_back(hours);
  }
  result.tally.record(lifetimes);
  return result;
}

}  // namespace upsetmc::testing
