#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace upsetmc::circuit {

/// Verilog that is more than a netlist. Its message is for the case that Yosys is missing.
class NeedsSynthesis : public InputError {
 public:
  NeedsSynthesis(const Origin& origin, const std::string& what);

  Origin where;
  std::string construct;  ///< The first thing that a netlist cannot hold.
};

/// Takes the next word off Verilog of any kind, past comments and symbols. Empty at the end.
std::string_view take_verilog_word(std::string_view& rest);

struct VerilogToken {
  enum class Kind { end, name, escaped_name, number, symbol };

  Kind kind = Kind::end;
  std::string_view text;  ///< Of an escaped name, without its backslash.

  bool is_name() const { return kind == Kind::name || kind == Kind::escaped_name; }
  /// A keyword or a symbol.
  bool is(std::string_view word) const { return kind != Kind::escaped_name && text == word; }
};

/// The macros that are defined, which carry over from one file to the next.
using VerilogDefines = std::set<std::string_view>;

/// The tokens of a file, without comments, attributes, directives and what `ifdef leaves out.
/// A copy goes on from the same place.
class VerilogTokens {
 public:
  VerilogTokens(std::string_view text, const std::string& file, VerilogDefines& defines);

  const VerilogToken& peek() const { return next_; }
  VerilogToken take();
  bool take(std::string_view word);
  void expect(std::string_view symbol);
  /// `what` is "a net", say.
  std::string_view take_name(std::string_view what);
  /// Of the next token, in this file.
  std::uint32_t line() const { return line_; }

  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const;
  /// Throws NeedsSynthesis if the next token belongs to RTL.
  [[noreturn]] void refuse_next(std::string_view expected) const;
  [[noreturn]] void leave_to_synthesis(const std::string& what) const;

 private:
  struct Condition {
    bool holds = false;
    bool settled = false;  ///< No later branch can hold.
  };

  std::string_view consume(std::size_t size);
  std::string_view enclosed(std::size_t opening, std::string_view closing);
  void skip_space();
  std::size_t word_size(std::size_t from) const;
  std::size_t number_size() const;
  bool left_out() const { return !conditions_.empty() && !conditions_.back().holds; }
  void read_directive();
  void scan();

  std::string_view rest_;
  const std::string* file_;
  VerilogDefines* defines_;
  std::uint32_t line_ = 1;
  std::vector<Condition> conditions_;
  VerilogToken next_;
};

/// Whether a word starts a statement or declaration that only RTL has.
bool is_rtl_keyword(const VerilogToken& token);

}  // namespace upsetmc::circuit
