#include "models/circuit/read/verilog/nets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

/// A wire with its name takes as much memory as this many connections.
constexpr std::size_t wire_cost = 4;

/// The digits of a number as 0, 1, x and z, from the left. Empty if they do not fit the base.
std::string binary_digits(char base, std::string_view digits) {
  const auto parse = [](std::string_view text, int radix) -> std::optional<std::uint64_t> {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, radix);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
  };
  const unsigned width = base == 'b' ? 1 : base == 'o' ? 3 : base == 'h' ? 4 : 0;
  if (base == 'd') {
    if (digits == "x" || digits == "z") return std::string(digits);
    const std::optional<std::uint64_t> value = parse(digits, 10);
    return value ? fmt::format("{:b}", *value) : "";
  }
  std::string bits;
  for (std::size_t i = 0; width > 0 && i < digits.size(); ++i) {
    if (digits[i] == 'x' || digits[i] == 'z' || digits[i] == '?') {
      bits.append(width, digits[i] == 'x' ? 'x' : 'z');
      continue;
    }
    const std::optional<std::uint64_t> value = parse(digits.substr(i, 1), 1 << width);
    if (!value) return "";
    bits += fmt::format("{:0{}b}", *value, width);
  }
  return bits;
}

}  // namespace

void VerilogNets::spend(const VerilogTokens& tokens, std::size_t bits, std::size_t cost) {
  if (bits > most_bus_bits) {
    tokens.refuse(fmt::format("this is wider than {} bits", readable_count(most_bus_bits)),
                  "split it");
  }
  if (bits * cost > bits_left_) {
    tokens.refuse("the netlist declares and connects too many bits", "study a part of it");
  }
  bits_left_ -= bits * cost;
}

std::int64_t VerilogNets::read_index(VerilogTokens& tokens) {
  const bool negative = tokens.take("-");
  const VerilogToken& token = tokens.peek();
  const std::optional<std::int64_t> index = small_integer(token.text);
  if (token.is_name() || token.is("(") || token.text.find('\'') != std::string_view::npos) {
    tokens.leave_to_synthesis("the index " + in_quotes(token.text));
  }
  if (!index) tokens.refuse_next("an index");
  tokens.take();
  return negative ? -*index : *index;
}

std::optional<VerilogNets::Range> VerilogNets::read_range(VerilogTokens& tokens) {
  if (!tokens.take("[")) return std::nullopt;
  const std::int64_t left = read_index(tokens);
  const std::int64_t right = tokens.take(":") ? read_index(tokens) : left;
  tokens.expect("]");
  return Range(left, right);
}

VerilogNets::Net VerilogNets::declare(const VerilogTokens& tokens, std::string_view name,
                                      std::optional<Range> range) {
  const auto [known, added] =
      nets_.try_emplace(name, Net{static_cast<Wire>(body_.names.size()), range});
  const Net& net = known->second;
  if (!added) {
    if (net.range == range) return net;
    tokens.refuse(fmt::format("net {} already has another width or range", in_quotes(name)),
                  "declare it before its first use, and with one range");
  }
  spend(tokens, net.width(), wire_cost + name.size() / 8);
  if (!range) add_wire(std::string(name), body_);
  for (std::size_t i = 0; range && i < net.width(); ++i) {
    const std::int64_t step = range->first > range->second ? -1 : 1;
    add_wire(fmt::format("{}[{}]", name, range->first + step * static_cast<std::int64_t>(i)),
             body_);
  }
  return net;
}

Wire VerilogNets::constant(const VerilogTokens& tokens, bool value) {
  std::optional<Wire>& wire = constants_[value ? 1 : 0];
  if (wire) return *wire;
  const Wire made = add_wire(value ? "$1" : "$0", body_);
  body_.constants.push_back({made, line(tokens), value});
  wire = made;
  return made;
}

void VerilogNets::read_number(VerilogTokens& tokens, std::vector<Wire>& bits) {
  std::string text = ascii_lower(tokens.peek().text);
  std::erase_if(text, [](char c) { return c == '_' || is_blank(c); });
  if (text.find('\'') == std::string::npos) text.insert(0, "'d");
  const std::size_t quote = text.find('\'');
  const std::string_view based = std::string_view(text).substr(quote + 1);
  if (based.size() < 2 || based[0] == 's') {
    tokens.leave_to_synthesis("the number " + in_quotes(tokens.peek().text));
  }
  const std::string digits = binary_digits(based[0], based.substr(1));
  const std::int64_t size = quote == 0 ? 32 : small_integer(text.substr(0, quote)).value_or(0);
  if (digits.empty() || size <= 0) {
    tokens.refuse("cannot read the number " + in_quotes(tokens.peek().text),
                  "write it as in 1'b0 or 8'hff");
  }
  const auto width = static_cast<std::size_t>(size);
  spend(tokens, width);
  for (std::size_t place = width; place > 0; --place) {
    const char padding = digits[0] == 'z' ? 'z' : '0';
    const char digit = place <= digits.size() ? digits[digits.size() - place] : padding;
    // A z drives nothing, and an x is free to be 0.
    if (digit == 'z') spend(tokens, 1, wire_cost);
    bits.push_back(digit == 'z' ? add_wire("$z", body_) : constant(tokens, digit == '1'));
  }
  tokens.take();
}

void VerilogNets::read_selection(VerilogTokens& tokens, std::vector<Wire>& bits) {
  const std::string_view name = tokens.take_name("a net");
  if (tokens.peek().is("(") || tokens.peek().is(".")) {
    tokens.leave_to_synthesis("the call of " + in_quotes(name));
  }
  const auto known = nets_.find(name);
  const Net net = known != nets_.end() ? known->second : declare(tokens, name, std::nullopt);
  std::size_t first = 0;
  std::size_t width = net.width();
  if (const std::optional<Range> part = read_range(tokens)) {
    if (!net.range) {
      tokens.refuse(fmt::format("net {} is not a bus", in_quotes(name)),
                    "declare it with a range before its first use");
    }
    const std::int64_t step = net.range->first > net.range->second ? -1 : 1;
    const std::int64_t from = (part->first - net.range->first) * step;
    const std::int64_t to = (part->second - net.range->first) * step;
    if (from < 0 || to < from || to >= static_cast<std::int64_t>(width)) {
      tokens.refuse(fmt::format("this is not a part of {}, whose range is [{}:{}]", in_quotes(name),
                                net.range->first, net.range->second),
                    "select bits within that range, in the same order");
    }
    first = static_cast<std::size_t>(from);
    width = static_cast<std::size_t>(to - from) + 1;
  }
  spend(tokens, width);
  for (std::size_t i = 0; i < width; ++i) bits.push_back(net.first + static_cast<Wire>(first + i));
}

void VerilogNets::read_concatenation(VerilogTokens& tokens, std::vector<Wire>& bits,
                                     std::size_t depth) {
  const std::size_t start = bits.size();
  const VerilogToken first = tokens.peek();
  read_bits(tokens, bits, depth + 1);
  if (!tokens.take("{")) {
    while (tokens.take(",")) read_bits(tokens, bits, depth + 1);
    return tokens.expect("}");
  }
  const std::optional<std::int64_t> copies = small_integer(first.text);
  if (!copies) tokens.leave_to_synthesis("the count " + in_quotes(first.text));
  bits.resize(start);
  read_concatenation(tokens, bits, depth + 1);
  tokens.expect("}");
  const std::size_t width = bits.size() - start;
  const std::size_t total = width * static_cast<std::size_t>(*copies);
  spend(tokens, total);
  bits.resize(start + total);
  for (std::size_t i = width; i < total; ++i) bits[start + i] = bits[start + i - width];
}

bool VerilogNets::read_bits(VerilogTokens& tokens, std::vector<Wire>& bits, std::size_t depth) {
  if (depth > most_nesting) {
    tokens.refuse(fmt::format("brackets nest more than {} deep", most_nesting), "remove some");
  }
  if (tokens.peek().kind == VerilogToken::Kind::number) {
    read_number(tokens, bits);
    return true;
  }
  if (tokens.take("(")) {
    const bool number = read_bits(tokens, bits, depth + 1);
    tokens.expect(")");
    return number;
  }
  if (tokens.take("{")) {
    read_concatenation(tokens, bits, depth);
  } else {
    read_selection(tokens, bits);
  }
  return false;
}

}  // namespace upsetmc::circuit
