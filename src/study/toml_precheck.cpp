#include "study/toml_precheck.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "study/limits.hpp"

namespace upsetmc::study {
namespace {

constexpr std::string_view unicode_minus = "\u2212";

bool is_bare(char c) {
  return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9') || c == '_' ||
         c == '-' || c == '+' || c == '.' || c == ':';
}

/// Whether a bare word is a number with more digits, or a larger exponent, than a double keeps.
bool outgrows_double(std::string_view word) {
  if (word.find_first_not_of("0123456789_+-.eE") != std::string_view::npos) return false;
  const std::size_t mark = std::min(word.find_first_of("eE"), word.size());
  const auto digits = [](std::string_view part) {
    return std::count_if(part.begin(), part.end(), [](char c) { return c >= '0' && c <= '9'; });
  };
  return digits(word.substr(0, mark)) > 15 || digits(word.substr(mark)) > 2;
}

class TomlScreen {
 public:
  TomlScreen(std::string_view text, const Origin& start) : rest_(text), start_(start) {}

  std::string run() {
    while (!rest_.empty()) {
      if (rest_[0] == '#') {
        rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      } else if (rest_[0] == '"' || rest_[0] == '\'') {
        string();
      } else if (rest_.starts_with("“") || rest_.starts_with("”") || rest_.starts_with("„")) {
        curly_string();
      } else if (is_bare(rest_[0]) || rest_.starts_with(unicode_minus)) {
        word();
      } else {
        punctuation();
      }
    }
    return std::move(out_);
  }

 private:
  Origin here() const {
    const auto lines = static_cast<std::size_t>(std::count(out_.begin(), out_.end(), '\n'));
    return {start_.source, start_.line == 0 ? 0 : start_.line + lines};
  }

  void copy(std::size_t length) {
    out_ += rest_.substr(0, length);
    rest_.remove_prefix(std::min(length, rest_.size()));
  }

  void string() {
    const char quote = rest_[0];
    const std::string triple(3, quote);
    const bool long_form = rest_.starts_with(triple);
    const std::string_view end = std::string_view(triple).substr(0, long_form ? 3 : 1);
    std::size_t at = end.size();
    for (; at < rest_.size() && !rest_.substr(at).starts_with(end); ++at) {
      if (rest_[at] == '\n' && !long_form) break;
      if (rest_[at] == '\\' && quote == '"') ++at;
    }
    if (at >= rest_.size() || rest_[at] != quote) {
      throw InputError(here(), "a quotation is not closed", fmt::format("end it with {}", end));
    }
    at += end.size();
    while (long_form && at < rest_.size() && rest_[at] == quote) ++at;
    copy(at);
  }

  void curly_string() {
    rest_.remove_prefix(std::string_view("“").size());
    std::size_t at = 0;
    const auto closes = [&] {
      return rest_[at] == '"' || rest_.substr(at).starts_with("”") ||
             rest_.substr(at).starts_with("“");
    };
    while (at < rest_.size() && rest_[at] != '\n' && !closes()) ++at;
    if (at == rest_.size() || rest_[at] == '\n') {
      throw InputError(here(), "a quotation is not closed", "end it with \"");
    }
    out_ += '"';
    copy(at);
    out_ += '"';
    rest_.remove_prefix(rest_[0] == '"' ? 1 : std::string_view("”").size());
  }

  void word() {
    std::string text;
    while (!rest_.empty() && (is_bare(rest_[0]) || rest_.starts_with(unicode_minus))) {
      const bool minus = !is_bare(rest_[0]);
      text += minus ? '-' : rest_[0];
      rest_.remove_prefix(minus ? unicode_minus.size() : 1);
    }
    const auto dots = static_cast<std::size_t>(std::count(text.begin(), text.end(), '.'));
    dots_ += dots;
    if (dots_ > limits::nesting) refuse_nesting(here());
    if (!value_due_) {
      count_values(dots);
      out_ += text;
      return;
    }
    const std::string lower = ascii_lower(text);
    if (lower == "true" || lower == "false" || lower == "nan" || lower == "inf") text = lower;
    out_ += outgrows_double(text) ? '"' + text + '"' : text;
  }

  void punctuation() {
    const char sign = rest_[0];
    if ((sign & 0x80) != 0) {
      std::size_t length = 1;
      while (length < rest_.size() && (rest_[length] & 0xC0) == 0x80) ++length;
      throw InputError(here(), in_quotes(rest_.substr(0, length)) + " stands outside quotes",
                       "put the name or value in straight double quotes");
    }
    if (sign == '[' || sign == '{') {
      open_ += sign == '[' && !value_due_ ? 'h' : sign;
      if (open_.size() > limits::nesting) refuse_nesting(here());
    } else if ((sign == ']' || sign == '}') && !open_.empty()) {
      open_.pop_back();
    }
    if (sign != ' ' && sign != '\t') {
      dots_ = 0;
      value_due_ = sign == '=' || open_.ends_with('[');
    }
    if (sign == '=' || sign == '[' || (sign == ',' && value_due_)) count_values(1);
    copy(1);
  }

  void count_values(std::size_t more) {
    values_ += more;
    if (values_ <= limits::values) return;
    throw InputError(here(),
                     fmt::format("the study has more than the limit of {} values",
                                 readable_count(limits::values)),
                     "split it into several");
  }

  std::string_view rest_;
  const Origin& start_;
  std::string out_;
  std::string open_;  ///< '[' for each open list, '{' for an inline table and 'h' for a heading.
  bool value_due_ = false;
  std::size_t dots_ = 0;  ///< In the current key.
  std::size_t values_ = 0;
};

}  // namespace

std::string precheck_toml(std::string_view text, const Origin& start) {
  return TomlScreen(text, start).run();
}

void refuse_nesting(const Origin& origin) {
  throw InputError(
      origin, fmt::format("tables and lists nest deeper than the limit of {}", limits::nesting),
      "check the brackets and the dots in keys");
}

}  // namespace upsetmc::study
