#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/blif.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

/// Timing, load and area annotations, none of which changes what a circuit computes.
constexpr std::array<std::string_view, 20> blif_annotations = {".area",
                                                               ".delay",
                                                               ".wire",
                                                               ".wire_load_slope",
                                                               ".cycle",
                                                               ".clock_event",
                                                               ".input_arrival",
                                                               ".default_input_arrival",
                                                               ".output_required",
                                                               ".default_output_required",
                                                               ".input_drive",
                                                               ".default_input_drive",
                                                               ".output_load",
                                                               ".default_output_load",
                                                               ".max_input_load",
                                                               ".default_max_input_load",
                                                               ".and_gate_delay",
                                                               ".latch_order",
                                                               ".code",
                                                               ".no_merge"};

class BlifReader {
 public:
  BlifReader(std::string_view text, const std::string& file) : lines_(text), file_(file) {
    result_.source = SourceFiles(file);
  }

  Hierarchy read() {
    advance();
    while (!words_.empty()) {
      const std::string command = ascii_lower(words_[0]);
      if (command == ".names") {
        read_names();
      } else if (command == ".exdc") {
        // External don't-cares are hints for synthesis, in the form of a second network.
        while (!words_.empty() && ascii_lower(words_[0]) != ".end") advance();
      } else {
        read_command(command);
        advance();
      }
    }
    if (result_.modules.empty()) model();
    return std::move(result_);
  }

 private:
  /// Reads the words of one statement; there are none at the end of the text.
  void advance() {
    words_.clear();
    bool continued = true;
    while ((continued || words_.empty()) && lines_.advance()) {
      if (words_.empty()) line_ = lines_.number();
      std::string_view text = lines_.text();
      continued = text.back() == '\\';
      if (continued) text.remove_suffix(1);
      split_words(text, words_);
    }
  }

  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const {
    throw InputError({file_, line_}, cause, fix);
  }
  void expect_words(std::size_t least, std::size_t most, std::string_view form) const {
    if (words_.size() >= least && words_.size() <= most) return;
    refuse(fmt::format("{} has {} arguments", words_[0], words_.size() - 1),
           fmt::format("write it as: {}", form));
  }

  Module& model() {
    if (result_.modules.empty()) result_.modules.emplace_back();
    if (ended_) refuse(in_quotes(words_[0]) + " follows .end", "start another .model first");
    return result_.modules.back();
  }
  Wire wire(std::string_view name) { return wires_.wire(name, model().body); }

  void read_command(const std::string& command) {
    if (command == ".model") {
      result_.modules.push_back({words_.size() > 1 ? words_[1] : "", line_});
      wires_ = {};
      ended_ = false;
      last_ = Last::other;
    } else if (command == ".end") {
      ended_ = !result_.modules.empty();
    } else if (command == ".inputs" || command == ".input") {
      read_ports(model().body.inputs);
    } else if (command == ".outputs" || command == ".output") {
      read_ports(model().body.outputs);
    } else if (command == ".clock") {
      read_ports(model().body.clocks);
    } else if (command == ".latch") {
      read_latch();
    } else if (command == ".subckt" || command == ".gate") {
      read_instance();
    } else if (command == ".conn" || command == ".barbuf") {
      expect_words(3, 3, ".conn FROM TO");
      const Wire from = wire(words_[1]);
      model().body.joins.emplace_back(from, wire(words_[2]));
      last_ = Last::other;
    } else if (command == ".cname") {
      read_instance_name();
    } else if (command == ".attr") {
      read_attribute();
    } else if (command == ".blackbox") {
      model().black_box = true;
    } else if (!command.starts_with('.')) {
      refuse(in_quotes(words_[0]) + " is not a BLIF command",
             "put the rows of a cover straight after its .names line");
    } else if (std::count(blif_annotations.begin(), blif_annotations.end(), command) == 0) {
      refuse(fmt::format("the BLIF command {} is not supported", in_quotes(words_[0])),
             "describe the circuit in one file, with .names, .latch, .subckt and .gate");
    }
  }

  void read_ports(std::vector<Port>& ports) {
    for (std::size_t i = 1; i < words_.size(); ++i) {
      ports.push_back({wire(words_[i]), line_});
      model().ports.push_back({words_[i], {ports.back().wire}});
    }
  }

  template <class Make>
  void add_cell(const std::string& type_key, Make make_type, Cell cell) {
    const auto [known, added] = type_index_.try_emplace(type_key, result_.types.size());
    if (added) result_.types.push_back(make_type());
    Draft& body = result_.modules.back().body;
    cell.type = known->second;
    cell.first_pin = static_cast<std::uint32_t>(body.pins.size());
    body.pins.insert(body.pins.end(), pins_.begin(), pins_.end());
    body.cells.push_back(cell);
    last_ = Last::cell;
  }

  void read_names() {
    expect_words(2, words_.size(), ".names INPUT... OUTPUT");
    pins_.clear();
    for (std::size_t i = 1; i < words_.size(); ++i) pins_.push_back(wire(words_[i]));
    const std::size_t inputs = pins_.size() - 1;
    const std::uint32_t line = line_;
    const std::string_view output = words_.back();
    std::vector<std::string> rows;
    bool value = true;
    std::string key = std::to_string(inputs);
    for (advance(); !words_.empty() && !words_[0].starts_with('.'); advance()) {
      std::string row;  // A continuation may break it anywhere.
      for (std::size_t i = 0; i + 1 < words_.size(); ++i) row += words_[i];
      if (row.size() != inputs || row.find_first_not_of("01-") != std::string::npos ||
          (words_.back() != "0" && words_.back() != "1")) {
        refuse(
            fmt::format("cannot read this row of the cover of {}", in_quotes(output)),
            fmt::format("write 0, 1 or - for each of its {} inputs, a space, and 0 or 1", inputs));
      }
      if (!rows.empty() && value != (words_.back() == "1")) {
        refuse(fmt::format("the cover of {} has rows for both 0 and 1", in_quotes(output)),
               "list the rows for one of the two values");
      }
      value = words_.back() == "1";
      rows.push_back(row);
      key.append(" ").append(row).append(words_.back());
    }
    if (inputs == 0) {
      result_.modules.back().body.constants.push_back({pins_[0], line, !rows.empty() && value});
      last_ = Last::other;
      return;
    }
    add_cell(key,
             [&] {
               return cover_gate({rows.begin(), rows.end()}, value, inputs);
             },
             {.line = line});
  }

  void read_latch() {
    expect_words(3, 6, ".latch D Q re CLOCK 0, where the clock and the initial value are optional");
    const std::string name = in_quotes(words_[2]);
    const std::string_view initial = words_.size() % 2 == 0 ? words_.back() : "0";
    if (initial.size() != 1 || initial[0] < '0' || initial[0] > '3') {
      refuse(fmt::format("latch {} has the initial value {}", name, in_quotes(initial)),
             "give 0, 1, 2 or 3");
    }
    const std::string trigger = words_.size() >= 5 ? ascii_lower(words_[3]) : "re";
    const bool clock_pin = words_.size() >= 5 && ascii_lower(words_[4]) != "nil";
    const bool level = clock_pin && (trigger == "ah" || trigger == "al");
    if (trigger != "re" && trigger != "fe" && !level) {
      refuse(fmt::format("latch {} has the type {}", name, in_quotes(trigger)),
             "use re or fe for a flip-flop, or ah or al with an enable for a latch");
    }
    pins_ = {wire(words_[1])};
    if (clock_pin) pins_.push_back(wire(words_[4]));
    pins_.push_back(wire(words_[2]));
    add_cell(clock_pin ? trigger : "latch",
             [&] {
               return level ? plain_latch(trigger == "al")
                            : plain_flip_flop(clock_pin, clock_pin && trigger == "fe");
             },
             {.line = line_, .starts_high = initial == "1"});
  }

  void read_instance() {
    expect_words(2, words_.size(), ".subckt TYPE PIN=NET...");
    Instance instance{words_[1], line_};
    for (std::size_t i = 2; i < words_.size(); ++i) {
      const std::size_t equals = words_[i].find('=');
      if (equals == std::string_view::npos || equals == 0) {
        refuse("cannot read the connection " + in_quotes(words_[i]),
               "write PIN=NET, with no spaces");
      }
      if (equals + 1 == words_[i].size()) continue;
      std::vector<Wire>& connected = model().connected;
      instance.connections.push_back(
          {words_[i].substr(0, equals), static_cast<std::uint32_t>(connected.size())});
      connected.push_back(wire(words_[i].substr(equals + 1)));
    }
    model().instances.push_back(std::move(instance));
    last_ = Last::instance;
  }

  void read_instance_name() {
    expect_words(2, 2, ".cname NAME");
    Module& named = model();
    if (last_ == Last::other) return;
    const Wire name = add_wire(std::string(words_[1]), named.body);
    (last_ == Last::cell ? named.body.cells.back().instance : named.instances.back().name) = name;
  }

  /// Only a flip-flop's initial value matters, which has no other place beside a library cell.
  void read_attribute() {
    if (last_ != Last::instance || words_.size() < 2 || words_[1] != "init") return;
    if (words_.size() != 3 || (words_[2] != "0" && words_[2] != "1" && words_[2] != "x")) {
      refuse("cannot read this initial value", "write .attr init 0 or .attr init 1");
    }
    model().instances.back().starts_high = words_[2] == "1";
  }

  enum class Last { other, cell, instance };

  Lines lines_;
  const std::string& file_;
  std::vector<std::string_view> words_;
  WireIndex wires_;  ///< Of the model that is being read.
  std::vector<Wire> pins_;
  std::uint32_t line_ = 0;
  bool ended_ = false;
  Last last_ = Last::other;  ///< What a .cname or .attr would apply to.
  std::unordered_map<std::string, std::uint32_t> type_index_;
  Hierarchy result_;
};

}  // namespace

Hierarchy parse_blif_models(std::string_view text, const std::string& file) {
  return BlifReader(text, file).read();
}

}  // namespace upsetmc::circuit
