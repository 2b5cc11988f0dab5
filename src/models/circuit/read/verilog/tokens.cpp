#include "models/circuit/read/verilog/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "base/text.hpp"
#include "models/circuit/read/formats/scanning.hpp"

namespace upsetmc::circuit {
namespace {

constexpr std::size_t most_conditions = 100;

constexpr std::array<std::string_view, 39> rtl_keywords = {
    "always",  "always_comb", "always_ff", "always_latch", "assert",   "assume",    "begin",
    "bit",     "byte",        "case",      "cover",        "defparam", "enum",      "event",
    "for",     "function",    "generate",  "genvar",       "if",       "import",    "initial",
    "int",     "integer",     "interface", "localparam",   "package",  "parameter", "primitive",
    "real",    "reg",         "struct",    "task",         "time",     "triand",    "trior",
    "typedef", "var",         "wand",      "wor"};

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_decimal_digit(c) || c == '_' ||
         c == '$';
}

bool sets_init(std::string_view attributes) {
  while (!attributes.empty()) {
    if (take_verilog_word(attributes) == "init" && trimmed(attributes).starts_with('='))
      return true;
  }
  return false;
}

}  // namespace

NeedsSynthesis::NeedsSynthesis(const Origin& origin, const std::string& what)
    : InputError(origin, what + " makes this RTL, which needs Yosys",
                 "install Yosys (on Debian, apt install yosys), or give a gate-level netlist"),
      where(origin),
      construct(what) {}

std::string_view take_verilog_word(std::string_view& rest) {
  const auto in_word = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$';
  };
  while (!rest.empty() && !in_word(rest.front())) {
    std::size_t last = 0;
    if (rest.starts_with("//")) last = rest.find('\n');
    if (rest.starts_with("/*")) last = std::min(rest.find("*/", 2), rest.size()) + 1;
    rest.remove_prefix(std::min(last, rest.size() - 1) + 1);
  }
  const std::string_view word(rest.begin(), std::find_if_not(rest.begin(), rest.end(), in_word));
  rest.remove_prefix(word.size());
  return word;
}

bool is_rtl_keyword(const VerilogToken& token) {
  return token.kind == VerilogToken::Kind::name &&
         std::binary_search(rtl_keywords.begin(), rtl_keywords.end(), token.text);
}

VerilogTokens::VerilogTokens(std::string_view text, const std::string& file,
                             VerilogDefines& defines)
    : rest_(text), file_(&file), defines_(&defines) {
  scan();
}

VerilogToken VerilogTokens::take() {
  const VerilogToken taken = next_;
  scan();
  return taken;
}

bool VerilogTokens::take(std::string_view word) {
  if (!next_.is(word)) return false;
  scan();
  return true;
}

void VerilogTokens::expect(std::string_view symbol) {
  if (!take(symbol)) refuse_next(in_quotes(symbol));
}

std::string_view VerilogTokens::take_name(std::string_view what) {
  if (!next_.is_name() || is_rtl_keyword(next_) || next_.is("endmodule")) refuse_next(what);
  return take().text;
}

void VerilogTokens::refuse(const std::string& cause, const std::string& fix) const {
  throw InputError({*file_, line_}, cause, fix);
}

void VerilogTokens::leave_to_synthesis(const std::string& what) const {
  throw NeedsSynthesis({*file_, line_}, what);
}

void VerilogTokens::refuse_next(std::string_view expected) const {
  if (next_.kind == VerilogToken::Kind::end) {
    refuse(fmt::format("the file ends where {} should follow", expected),
           "check that the file is complete");
  }
  const bool is_operator = next_.kind == VerilogToken::Kind::symbol &&
                           next_.text.find_first_of("~!&|^+-*/%<>=?'[:#") == 0;
  if (is_operator || is_rtl_keyword(next_)) leave_to_synthesis(in_quotes(next_.text));
  refuse(fmt::format("found {} where {} should be", in_quotes(next_.text), expected),
         "mend the Verilog here or just before");
}

std::string_view VerilogTokens::consume(std::size_t size) {
  const std::string_view taken = rest_.substr(0, size);
  line_ += static_cast<std::uint32_t>(std::count(taken.begin(), taken.end(), '\n'));
  rest_.remove_prefix(taken.size());
  return taken;
}

std::string_view VerilogTokens::enclosed(std::size_t opening, std::string_view closing) {
  const std::size_t end = rest_.find(closing, opening);
  if (end == std::string_view::npos) {
    refuse(fmt::format("this {} is never closed", rest_.substr(0, opening)),
           fmt::format("end it with {}", closing));
  }
  return consume(end + closing.size());
}

void VerilogTokens::skip_space() {
  while (!rest_.empty()) {
    if (is_blank(rest_[0])) {
      if (rest_[0] == '\n') ++line_;
      rest_.remove_prefix(1);
    } else if (rest_.starts_with("//")) {
      consume(rest_.find('\n'));
    } else if (rest_.starts_with("/*")) {
      enclosed(2, "*/");
    } else if (rest_.starts_with("(*") && !rest_.starts_with("(*)")) {
      const bool initial = sets_init(enclosed(2, "*)"));
      if (initial && !left_out()) leave_to_synthesis("an initial value");
    } else {
      return;
    }
  }
}

std::size_t VerilogTokens::word_size(std::size_t from) const {
  while (from < rest_.size() && is_word_character(rest_[from])) ++from;
  return from;
}

/// A number may have spaces before its base and after it: 4 'b 0101.
std::size_t VerilogTokens::number_size() const {
  const std::size_t size = word_size(0);
  const std::size_t quote = rest_.find_first_not_of(" \t", size);
  if (quote == std::string_view::npos || rest_[quote] != '\'') return size;
  std::size_t end = word_size(quote + 1);
  if (end > quote + 1 && rest_.substr(end - 1, 1).find_first_of("bBoOhH") == 0) {
    end = word_size(std::min(rest_.find_first_not_of(" \t", end), rest_.size()));
  }
  while (end < rest_.size() && rest_[end] == '?') end = word_size(end + 1);
  return end;
}

void VerilogTokens::read_directive() {
  const std::string_view word = consume(word_size(1));
  const auto macro = [&] {
    skip_space();
    return consume(word_size(0));
  };
  if (word == "`ifdef" || word == "`ifndef") {
    if (conditions_.size() == most_conditions) {
      refuse(fmt::format("conditions nest more than {} deep", most_conditions), "remove some");
    }
    const bool holds = defines_->contains(macro()) == (word == "`ifdef") && !left_out();
    conditions_.push_back({holds, holds || left_out()});
  } else if (word == "`else" || word == "`elsif" || word == "`endif") {
    if (conditions_.empty()) refuse(std::string(word) + " follows no `ifdef", "remove it");
    Condition& last = conditions_.back();
    last.holds = (word != "`elsif" || defines_->contains(macro())) && !last.settled;
    last.settled = last.settled || last.holds;
    if (word == "`endif") conditions_.pop_back();
  } else if (left_out() || word == "`celldefine" || word == "`endcelldefine" ||
             word == "`resetall") {
    return;
  } else if (word == "`undef") {
    defines_->erase(macro());
  } else if (word == "`define" || word == "`timescale" || word == "`default_nettype") {
    if (word == "`define") defines_->insert(macro());
    const std::string_view text = rest_.substr(0, rest_.find('\n'));
    if (text.ends_with('\\')) leave_to_synthesis("a macro of several lines");
    consume(std::min(text.size(), text.find("/*")));
  } else {
    leave_to_synthesis(in_quotes(word));
  }
}

void VerilogTokens::scan() {
  using Kind = VerilogToken::Kind;
  for (skip_space(); !rest_.empty(); skip_space()) {
    const char first = rest_[0];
    if (first == '`') {
      read_directive();
      continue;
    }
    if (first == '\\') {
      const auto size = std::find_if(rest_.begin(), rest_.end(), is_blank) - rest_.begin();
      if (size == 1 && !left_out()) refuse("this backslash starts no name", "remove it");
      next_ = {Kind::escaped_name, consume(static_cast<std::size_t>(size)).substr(1)};
    } else if (is_decimal_digit(first) || first == '\'') {
      next_ = {Kind::number, consume(number_size())};
    } else if (is_word_character(first)) {
      next_ = {Kind::name, consume(word_size(0))};
    } else {
      std::size_t size = 1;
      while (size < rest_.size() && (static_cast<unsigned char>(rest_[size]) & 0xC0U) == 0x80) {
        ++size;  // The rest of a UTF-8 character.
      }
      next_ = {Kind::symbol, consume(size)};
    }
    if (!left_out()) return;
  }
  if (!conditions_.empty()) refuse("the file ends inside an `ifdef", "add `endif");
  next_ = {};
}

}  // namespace upsetmc::circuit
