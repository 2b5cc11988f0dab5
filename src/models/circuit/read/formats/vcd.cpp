#include "models/circuit/read/formats/vcd.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <unordered_map>
#include <utility>

#include "base/text.hpp"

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
  VcdSampler(VcdWords words, const VcdScopeMatch& scope, const VcdRequest& request,
             const VcdSampling& sampling, const VcdListener& listener)
      : words_(std::move(words)),
        request_(request),
        sampling_(sampling),
        listener_(listener),
        inputs_(scope.inputs.size()),
        clocks_(scope.clocks.size()),
        first_clock_column_(inputs_ * (sampling.timing.two_samples ? 2 : 1)) {
    for (const auto* bits : {&scope.inputs, &scope.clocks, &scope.checks}) {
      bits_.insert(bits_.end(), bits->begin(), bits->end());
    }
    before_ = now_ = std::string(bits_.size(), 'x');
    histories_.resize(bits_.size());
    samples_.cycles = kernels::circuit::BitMatrix(first_clock_column_ +
                                                  (sampling.timing.clock_levels ? 3 * clocks_ : 0));
    for (std::size_t i = 0; i < bits_.size(); ++i) signals_by_code_[bits_[i].code].push_back(i);
  }

  VcdSamples read() {
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
      read_change(word);
      if (stopped_ || rows() > sampling_.most_cycles) break;
    }
    if (!stopped_) end_instant();
    if (rows() == 0) {
      words_.refuse(
          fmt::format("the clock has no {} edge", sampling_.falling_edge ? "falling" : "rising"),
          "dump a longer run, or name the clock's signal in circuit.vcd_clock");
    }
    if (!stopped_) end_cycle();
    for (std::size_t i = 0; i < inputs_; ++i) {
      const History& history = histories_[i];
      samples_.missed_pulses.push_back(history.missed ||
                                       (history.before_first_edge & ~history.sampled) != 0);
    }
    return std::move(samples_);
  }

 private:
  /// Sets of levels have bit 0 for low and bit 1 for high.
  struct History {
    std::size_t rows_at_change = 0;
    unsigned before_first_edge = 0;
    unsigned sampled = 0;
    bool missed = false;
    bool in_changed = false;
    bool was_known = false;
  };
  std::size_t rows() const { return samples_.cycles.rows(); }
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
      paused_ = word == "$dumpoff" && rows() > 0;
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

  /// Whether a clock that comes from x would have its edge. The dump's first instant has none.
  bool can_start() const {
    return !first_instant_ && rows() == 0 &&
           (sampling_.unknown_is_zero ||
            taken().substr(0, inputs_).find('x') == std::string_view::npos);
  }
  std::string_view taken() const { return sampling_.inputs_first ? now_ : before_; }

  void follow_clocks() {
    const char idle = sampling_.falling_edge ? '1' : '0';
    const char active = sampling_.falling_edge ? '0' : '1';
    bool edge = false;
    bool returns = false;
    for (std::size_t clock = inputs_; clock < inputs_ + clocks_; ++clock) {
      const bool from_unknown = before_[clock] == 'x' && now_[clock] != 'x';
      if (from_unknown && rows() > 0 && histories_[clock].was_known) {
        words_.refuse(
            fmt::format("the clock is x or z until time {}, so cycles may be missing", time_),
            "drive it throughout the dump");
      }
      const bool starts = from_unknown && now_[clock] == active && (rows() > 0 || can_start());
      samples_.starts_from_unknown = samples_.starts_from_unknown || starts;
      edge = edge || (before_[clock] == idle && now_[clock] == active) ||
             (starts && sampling_.edge_from_unknown);
      returns = returns || (before_[clock] == active && now_[clock] == idle);
    }
    const bool resamples = returns && sampling_.timing.two_samples;
    if ((edge || resamples) && before_.compare(0, inputs_, now_, 0, inputs_) != 0) {
      samples_.inputs_change_at_edges = true;
    }
    if (edge) {
      if (rows() > 0) end_cycle();
      if (!stopped_) begin_cycle();
    } else if (resamples) {
      second_sample_ = taken().substr(0, inputs_);
    }
  }

  void end_instant() {
    if (changed_.empty()) return;
    const std::size_t earlier_edges = rows();
    follow_clocks();
    const std::size_t edges = sampling_.inputs_first ? earlier_edges : rows();
    for (const std::size_t signal : changed_) {
      History& history = histories_[signal];
      history.in_changed = false;
      if (before_[signal] == now_[signal]) continue;
      if (edges == 0) {
        history.before_first_edge |= level_set(before_[signal]);
      } else if (history.rows_at_change == edges) {
        history.missed = true;
      }
      history.rows_at_change = edges;
      history.was_known = true;
      before_[signal] = now_[signal];
    }
    changed_.clear();
    first_instant_ = false;
  }

  void put_clock_levels(std::string_view levels, std::size_t step) {
    for (std::size_t i = 0; sampling_.timing.clock_levels && i < clocks_; ++i) {
      samples_.cycles.put(rows() - 1, first_clock_column_ + 3 * i + step,
                          levels[inputs_ + i] == '1');
    }
  }

  void begin_cycle() {
    const std::size_t row = samples_.cycles.add_row();
    const std::string_view levels = taken();
    for (std::size_t i = 0; i < inputs_; ++i) {
      if (levels[i] == 'x' && !sampling_.unknown_is_zero) {
        words_.refuse(fmt::format("input {} is x or z at the clock edge at time {}",
                                  in_quotes(request_.inputs[i][0]), time_),
                      "drive it in the test bench, or set circuit.vcd_unknown = \"zero\"");
      }
      samples_.cycles.put(row, i, levels[i] == '1');
      histories_[i].sampled |= level_set(levels[i]);
    }
    put_clock_levels(before_, 0);
    put_clock_levels(now_, 1);
    second_sample_.clear();
    edge_time_ = time_;
    if (listener_) at_edge_ = before_;
  }

  void end_cycle() {
    const std::size_t row = rows() - 1;
    for (std::size_t i = 0; sampling_.timing.two_samples && i < inputs_; ++i) {
      const bool first = samples_.cycles.get(row, i);
      const bool known = !second_sample_.empty() && second_sample_[i] != 'x';
      const bool second = known ? second_sample_[i] == '1' : first;
      samples_.cycles.put(row, inputs_ + i, second);
      samples_.inputs_change_while_high = samples_.inputs_change_while_high || second != first;
    }
    put_clock_levels(before_, 2);
    if (!listener_) return;
    const std::string_view levels = at_edge_;
    stopped_ = !listener_(
        samples_.cycles, {edge_time_, levels.substr(0, inputs_), levels.substr(inputs_ + clocks_)});
  }

  VcdWords words_;
  const VcdRequest& request_;
  const VcdSampling& sampling_;
  const VcdListener& listener_;
  std::size_t inputs_;
  std::size_t clocks_;
  std::size_t first_clock_column_;
  std::vector<VcdBit> bits_;  ///< The inputs, the clocks and the checks.
  std::unordered_map<std::string_view, std::vector<std::size_t>> signals_by_code_;
  std::string now_;      ///< 0, 1 or x for each of the bits.
  std::string before_;   ///< The same before the present instant.
  std::string at_edge_;  ///< And before the present cycle's edge.
  std::string second_sample_;
  std::vector<History> histories_;
  std::vector<std::size_t> changed_;
  std::string_view time_ = "0";
  std::string_view edge_time_;
  bool first_instant_ = true;
  bool paused_ = false;
  bool stopped_ = false;
  VcdSamples samples_;
};

}  // namespace

VcdSamples sample_vcd(VcdWords words, const VcdScopeMatch& scope, const VcdRequest& request,
                      const VcdSampling& sampling, const VcdListener& listener) {
  return VcdSampler(std::move(words), scope, request, sampling, listener).read();
}

}  // namespace upsetmc::circuit
