#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

namespace upsetmc {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  std::vector<std::size_t> before_last = row;
  for (std::size_t i = 0; i < a.size(); ++i) {
    std::swap(before_last, last);
    std::swap(last, row);
    row[0] = i + 1;
    for (std::size_t j = 0; j < b.size(); ++j) {
      row[j + 1] = std::min({last[j] + (a[i] == b[j] ? 0 : 1), row[j] + 1, last[j + 1] + 1});
      if (i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j]) {
        row[j + 1] = std::min(row[j + 1], before_last[j - 1] + 1);
      }
    }
  }
  return row.back();
}

/// The code point at the start of `text` and its length; length 0 if it is not valid UTF-8.
std::pair<char32_t, std::size_t> first_code_point(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || length > text.size()) return {lead, 0};
  char32_t point = lead & (0xFFU >> (length + 1));
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<unsigned char>(text[i]);
    if ((next & 0xC0U) != 0x80) return {lead, 0};
    point = point << 6U | (next & 0x3FU);
  }
  return {point, length};
}

bool drives_terminal(char32_t point) {
  return point < 0x20 || (point >= 0x7F && point < 0xA0) || (point >= 0x2028 && point <= 0x202E) ||
         (point >= 0x2066 && point <= 0x2069);
}

}  // namespace

std::string readable_number(double value, int digits) {
  std::string text = fmt::format("{:.{}g}", value, digits);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return text;
  const int exponent = std::stoi(text.substr(mark + 1));
  if (exponent > 0 && exponent < 6) return fmt::format("{:.0f}", std::stod(text));
  return fmt::format("{}e{}", text.substr(0, mark), exponent);
}

std::string readable_count(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

std::string readable_duration(double hours, int digits) {
  struct Unit {
    const char* name;
    double hours;
    double used_from;
  };
  static constexpr std::array<Unit, 7> units{{{"years", hours_per_year, 2},
                                              {"days", hours_per_day, 2},
                                              {"h", 1, 1},
                                              {"min", 60 * hours_per_second, 2},
                                              {"s", hours_per_second, 1},
                                              {"ms", 1e-3 * hours_per_second, 1},
                                              {"us", 1e-6 * hours_per_second, 0}}};
  if (!std::isfinite(hours)) return readable_number(hours);
  if (hours == 0) return "0 h";
  if (hours == hours_per_year) return "1 year";
  if (hours == hours_per_day) return "1 day";
  const auto* unit = std::find_if(units.begin(), units.end(), [&](const Unit& candidate) {
    return std::abs(hours) >= candidate.hours * candidate.used_from * (1 - 1e-12);
  });
  return fmt::format("{} {}", readable_number(hours / unit->hours, digits), unit->name);
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [point, length] = first_code_point(text);
    if (length == 0) {
      result += fmt::format("\\x{:02X}", static_cast<unsigned>(point));
    } else if (drives_terminal(point)) {
      result += fmt::format("\\u{:04X}", static_cast<unsigned>(point));
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string in_quotes(std::string_view text) {
  std::size_t kept = std::min<std::size_t>(text.size(), 80);
  while (kept > 0 && kept < text.size() && (text[kept] & 0xC0) == 0x80) --kept;
  return fmt::format("\"{}{}\"", printable(text.substr(0, kept)), kept < text.size() ? "..." : "");
}

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string listed(std::span<const std::string> items, std::string_view last_joint,
                   std::size_t most) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i == most) return fmt::format("{} {} {} more", text, last_joint, items.size() - most);
    if (i > 0) text += i + 1 == items.size() ? fmt::format(" {} ", last_joint) : ", ";
    text += items[i];
  }
  return text;
}

std::optional<std::string> nearest(std::string_view word, std::span<const std::string> candidates) {
  // Only the start of a name is compared, which keeps the search quick on any input.
  constexpr std::size_t compared = 64;
  const std::string wanted = ascii_lower(word.substr(0, compared));
  std::optional<std::string> best;
  std::size_t least = 0;
  for (const std::string& candidate : candidates) {
    const std::string name = ascii_lower(candidate.substr(0, compared));
    const bool name_is_longer = name.size() > wanted.size();
    const std::string& longer = name_is_longer ? name : wanted;
    const std::string& shorter = name_is_longer ? wanted : name;
    std::size_t distance = edit_distance(wanted, name);
    if (3 * distance > longer.size()) {
      if (shorter.size() < 4 || longer.find(shorter) == std::string::npos) continue;
      distance += compared;
    }
    if (!best || distance < least) {
      best = candidate;
      least = distance;
    }
  }
  return best;
}

}  // namespace upsetmc
