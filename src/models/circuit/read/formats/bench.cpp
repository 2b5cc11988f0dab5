#include "models/circuit/read/formats/bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

class BenchReader {
 public:
  BenchReader(std::string_view text, const std::string& file) : lines_(text) {
    draft_.source = SourceFiles(file);
  }

  Draft read() {
    while (lines_.advance()) {
      std::string_view line = lines_.text();
      if (line.back() == ';') line.remove_suffix(1);
      const std::size_t equals = line.find('=');
      if (equals == std::string_view::npos) {
        read_port(line);
      } else {
        read_cell(wire(line.substr(0, equals)), trimmed(line.substr(equals + 1)));
      }
    }
    return std::move(draft_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const {
    throw InputError(draft_.source.origin(lines_.number()), cause, fix);
  }
  [[noreturn]] void refuse_line() const {
    refuse("cannot read " + in_quotes(lines_.text()),
           "write INPUT(a), OUTPUT(y) or y = NAND(a, b), one to a line");
  }

  Wire wire(std::string_view text) {
    const std::string_view name = trimmed(text);
    const auto breaks_name = [](char c) { return is_blank(c) || c == '=' || c == ','; };
    if (name.empty() || std::any_of(name.begin(), name.end(), breaks_name)) refuse_line();
    return wires_.wire(name, draft_);
  }

  /// Appends the arguments of WORD(a, b) to `wires`, and returns the word.
  std::string_view read_call(std::string_view call, std::vector<Wire>& wires) {
    call = trimmed(call);
    const std::size_t open = call.find('(');
    if (open == std::string_view::npos || call.back() != ')') refuse_line();
    std::string_view rest = call.substr(open + 1, call.size() - open - 2);
    for (std::size_t comma = 0; comma != std::string_view::npos; rest.remove_prefix(comma + 1)) {
      comma = rest.find(',');
      wires.push_back(wire(rest.substr(0, comma)));
    }
    return trimmed(call.substr(0, open));
  }

  void read_port(std::string_view line) {
    std::vector<Wire> wires;
    const std::string word = ascii_lower(read_call(line, wires));
    if (word != "input" && word != "output") refuse_line();
    for (const Wire port : wires) {
      (word == "input" ? draft_.inputs : draft_.outputs).push_back({port, lines_.number()});
    }
  }

  void read_cell(Wire output, std::string_view call) {
    if (call.size() == 3 && (ascii_lower(call) == "vdd" || ascii_lower(call) == "gnd")) {
      draft_.constants.push_back({output, lines_.number(), ascii_lower(call) == "vdd"});
      return;
    }
    if (draft_.cells.size() == most_cells) {
      refuse("the netlist is too large",
             fmt::format("study a part with at most {} cells", readable_count(most_cells)));
    }
    const auto first_pin = static_cast<std::uint32_t>(draft_.pins.size());
    const std::string_view word = read_call(call, draft_.pins);
    const std::size_t inputs = draft_.pins.size() - first_pin;
    const auto [known, added] = types_.try_emplace({word, inputs}, draft_.types.size());
    if (added) draft_.types.push_back(make_type(word, inputs, output));
    draft_.pins.push_back(output);
    draft_.cells.push_back({known->second, first_pin, lines_.number()});
  }

  CellType make_type(std::string_view word, std::size_t inputs, Wire output) const {
    const std::string name = ascii_lower(word);
    const NamedGate* gate = find_gate(name == "inv" ? "not" : name == "buff" ? "buf" : name);
    const std::string net = in_quotes(draft_.names[output]);
    if (gate == nullptr && name != "dff") {
      refuse(fmt::format("unknown cell {} drives {}", in_quotes(word), net),
             "use AND, NAND, OR, NOR, XOR, XNOR, NOT, BUF or DFF");
    }
    if ((gate == nullptr || gate->one_input) && inputs != 1) {
      refuse(fmt::format("the {} that drives {} has {} inputs", word, net, inputs), "give it one");
    }
    if (gate == nullptr) return plain_flip_flop(false, false);
    return plain_gate(gate->function, gate->inverted, inputs);
  }

  Lines lines_;
  Draft draft_;
  WireIndex wires_;
  std::map<std::pair<std::string_view, std::size_t>, std::uint32_t> types_;
};

}  // namespace

Draft parse_bench(std::string_view text, const std::string& file) {
  return BenchReader(text, file).read();
}

}  // namespace upsetmc::circuit
