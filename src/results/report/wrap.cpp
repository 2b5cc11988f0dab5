#include "results/report/wrap.hpp"

#include <algorithm>
#include <clocale>
#include <cwchar>

namespace upsetmc::report {
namespace {

struct Letter {
  std::size_t bytes = 1;
  std::size_t cells = 1;
};

Letter first_letter(std::string_view text) {
  if (static_cast<unsigned char>(text[0]) < 0x80) return {};
  // The program's own locale stays "C", so that numbers are read and written one way everywhere.
  static auto* const utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  Letter letter;
  while (letter.bytes < text.size() && (text[letter.bytes] & 0xC0) == 0x80) ++letter.bytes;
  if (utf8 == nullptr) return letter;
  auto* const before = uselocale(utf8);
  wchar_t point = 0;
  std::mbstate_t state{};
  if (std::mbrtowc(&point, text.data(), letter.bytes, &state) == letter.bytes) {
    if (const int cells = wcwidth(point); cells >= 0) letter.cells = cells;
  }
  uselocale(before);
  return letter;
}

/// The bytes at the start of `text` that fit in `width` cells, and at least one letter.
std::size_t bytes_that_fit(std::string_view text, std::size_t width) {
  std::size_t end = 0;
  for (std::size_t used = 0; end < text.size();) {
    const Letter letter = first_letter(text.substr(end));
    used += letter.cells;
    if (used > width && end > 0) break;
    end += letter.bytes;
  }
  return end;
}

}  // namespace

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const Letter letter = first_letter(text);
    width += letter.cells;
    text.remove_prefix(letter.bytes);
  }
  return width;
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  do {
    std::size_t end = bytes_that_fit(text, width);
    if (end < text.size()) {
      const std::size_t space = text.substr(0, end + 1).rfind(' ');
      if (space != std::string_view::npos && space > 0) end = space;
    }
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(text.find_first_not_of(' ', end), text.size()));
  } while (!text.empty());
  return lines;
}

std::string shortened(std::string_view text, std::size_t width) {
  if (bytes_that_fit(text, width) == text.size()) return std::string(text);
  return std::string(text.substr(0, bytes_that_fit(text, width - 1))) + "…";
}

}  // namespace upsetmc::report
