#include "models/circuit/read/formats/vcd.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <compare>
#include <unordered_map>
#include <utility>

#include "base/text.hpp"
#include "models/circuit/read/formats/vcd_header.hpp"

namespace upsetmc::circuit {
namespace {

/// VHDL simulators write weak values as l and h.
char logic_level(char symbol) {
  if (symbol == '0' || symbol == 'l' || symbol == 'L') return '0';
  if (symbol == '1' || symbol == 'h' || symbol == 'H') return '1';
  return 'x';
}

/// Sorts as the number does, however many digits that has.
auto time_order(std::string_view time) {
  time.remove_prefix(std::min(time.find_first_not_of('0'), time.size()));
  const std::size_t whole_digits = std::min(time.find('.'), time.size());
  while (time.size() > whole_digits && (time.back() == '0' || time.back() == '.')) {
    time.remove_suffix(1);
  }
  return std::pair(whole_digits, time);
}

class VcdSampler {
 public:
  VcdSampler(std::string_view text, const std::string& file, const VcdSampling& sampling)
      : words_(text, file),
        sampling_(sampling),
        bits_(find_vcd_signals(words_, sampling)),
        now_(bits_.size(), 'x'),
        before_(now_),
        histories_(bits_.size()),
        cycles_(sampling.inputs.size()) {
    for (std::size_t i = 0; i < bits_.size(); ++i) signals_by_code_[bits_[i].code].push_back(i);
  }

  VcdSamples read() {
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
      read_change(word);
      if (cycles_.rows() > sampling_.most_cycles) break;
    }
    end_instant();
    if (cycles_.rows() == 0) {
      words_.refuse(
          fmt::format("the clock has no {} edge", sampling_.falling_edge ? "falling" : "rising"),
          "dump a longer run, or name the clock's signal in circuit.vcd_clock");
    }
    std::vector<bool> missed;
    for (std::size_t i = 0; i < cycles_.columns(); ++i) {
      const History& history = histories_[i];
      missed.push_back(history.missed || (history.before_first_edge & ~history.sampled) != 0);
    }
    return {std::move(cycles_), std::move(missed)};
  }

 private:
  /// Sets of levels have bit 0 for low and bit 1 for high.
  struct History {
    std::size_t rows_at_change = 0;
    unsigned before_first_edge = 0;
    unsigned sampled = 0;
    bool missed = false;
    bool in_changed = false;
  };
  static unsigned level_set(char level) { return level == 'x' ? 0U : level == '0' ? 1U : 2U; }

  static bool holds_only(std::string_view text, std::string_view symbols) {
    return !text.empty() && text.find_first_not_of(symbols) == std::string_view::npos;
  }

  void read_change(std::string_view word) {
    static constexpr std::string_view levels = "01xXzZuUwWlLhH-";
    const char first = word[0];
    const std::string_view rest = word.substr(1);
    if (first == '#' && holds_only(rest, "0123456789.")) {
      move_to(rest);
    } else if (word == "$comment") {
      words_.until_end();
    } else if (word == "$dumpoff" || word == "$dumpon") {
      if (word == "$dumpon" && paused_) {
        words_.refuse("the dump resumes after $dumpoff, so cycles are missing",
                      "dump one unbroken run");
      }
      end_instant();
      paused_ = word == "$dumpoff" && cycles_.rows() > 0;
    } else if ((first == 'b' || first == 'B') && holds_only(rest, levels)) {
      change(rest, words_.next());
    } else if (first == 'r' || first == 'R' || first == 's' || first == 'S') {
      words_.next();
    } else if (levels.find(first) != std::string_view::npos) {
      change(word.substr(0, 1), rest);
    } else if (first != '$') {
      words_.refuse("cannot read " + in_quotes(word), "expected a time or a change of value");
    }
  }

  void move_to(std::string_view time) {
    const auto order = time_order(time) <=> time_order(time_);
    if (std::is_lt(order)) {
      words_.refuse(fmt::format("the time goes back from {} to {}", time_, time),
                    "dump one unbroken run");
    }
    if (std::is_gt(order)) end_instant();
    time_ = time;
  }

  void change(std::string_view value, std::string_view code) {
    if (code.empty())
      words_.refuse("this value names no signal", "check that the dump is complete");
    const auto signals = signals_by_code_.find(code);
    if (signals == signals_by_code_.end()) return;
    // A short value is extended with 0, unless it starts with an unknown.
    const char extension = logic_level(value[0]) == 'x' ? 'x' : '0';
    for (const std::size_t signal : signals->second) {
      const std::uint64_t from_right = bits_[signal].from_right;
      now_[signal] =
          from_right < value.size() ? logic_level(value[value.size() - 1 - from_right]) : extension;
      if (!std::exchange(histories_[signal].in_changed, true)) changed_.push_back(signal);
    }
  }

  /// The order of changes within one instant means nothing, so they all come after its edge.
  void end_instant() {
    const char idle = sampling_.falling_edge ? '1' : '0';
    const char active = sampling_.falling_edge ? '0' : '1';
    if (before_.back() == idle && now_.back() == active) sample();
    if (before_.back() == 'x' && now_.back() != 'x' && cycles_.rows() > 0) {
      words_.refuse(
          fmt::format("the clock is x or z until time {}, so cycles may be missing", time_),
          "drive it throughout the dump");
    }
    for (const std::size_t signal : changed_) {
      History& history = histories_[signal];
      history.in_changed = false;
      if (before_[signal] == now_[signal]) continue;
      if (cycles_.rows() == 0) {
        history.before_first_edge |= level_set(before_[signal]);
      } else if (history.rows_at_change == cycles_.rows()) {
        history.missed = true;
      }
      history.rows_at_change = cycles_.rows();
      before_[signal] = now_[signal];
    }
    changed_.clear();
  }

  void sample() {
    const std::size_t row = cycles_.add_row();
    for (std::size_t i = 0; i < cycles_.columns(); ++i) {
      if (before_[i] == 'x' && !sampling_.unknown_is_zero) {
        words_.refuse(fmt::format("input {} is x or z at the clock edge at time {}",
                                  in_quotes(sampling_.inputs[i]), time_),
                      "drive it in the test bench, or set circuit.vcd_unknown = \"zero\"");
      }
      cycles_.put(row, i, before_[i] == '1');
      histories_[i].sampled |= level_set(before_[i]);
    }
  }

  VcdWords words_;
  const VcdSampling& sampling_;
  std::vector<VcdBit> bits_;
  std::unordered_map<std::string_view, std::vector<std::size_t>> signals_by_code_;
  std::string now_;     ///< 0, 1 or x for each input and then the clock.
  std::string before_;  ///< The same before the present instant.
  std::vector<History> histories_;
  std::vector<std::size_t> changed_;
  std::string_view time_ = "0";
  bool paused_ = false;
  kernels::circuit::BitMatrix cycles_;
};

}  // namespace

VcdSamples parse_vcd(std::string_view text, const std::string& file, const VcdSampling& sampling) {
  return VcdSampler(text, file, sampling).read();
}

}  // namespace upsetmc::circuit
