#include "study/times.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <optional>

#include "base/text.hpp"

namespace upsetmc::study {
namespace {

/// Which comes first in a date such as 03/04/2024.
enum class DateOrder { day_first, month_first };

constexpr std::string_view time_digits = "0123456789";

std::vector<std::string_view> fields_of(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> fields;
  while (!text.empty()) {
    const std::size_t length = std::min(text.find_first_of(separators), text.size());
    if (length > 0) fields.push_back(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return fields;
}

/// -1 unless the field is a whole number of at most nine digits.
int whole_field(std::string_view field) {
  int number = -1;
  if (field.size() < 10 && field.find_first_not_of(time_digits) == std::string_view::npos) {
    std::from_chars(field.data(), field.data() + field.size(), number);
  }
  return number;
}

int month_field(std::string_view field) {
  constexpr std::string_view names = "jan feb mar apr may jun jul aug sep oct nov dec";
  const std::size_t at = field.size() < 3 ? std::string_view::npos : names.find(field.substr(0, 3));
  return at == std::string_view::npos ? whole_field(field) : static_cast<int>(at / 4) + 1;
}

/// Since 1970.
std::optional<int> days_of(std::string_view date, DateOrder order) {
  namespace chrono = std::chrono;
  const auto since_1970 = [](int year, int month, int day) -> std::optional<int> {
    if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return {};
    if (year < 100) year += year < 57 ? 2000 : 1900;
    const auto civil = chrono::year(year) / month / day;
    if (!civil.ok()) return {};
    return static_cast<int>(chrono::sys_days(civil).time_since_epoch().count());
  };
  const std::vector<std::string_view> fields = fields_of(date, "-/., ");
  if (fields.size() == 2 && fields[0].size() == 4 && fields[1].size() == 3) {
    const auto new_year = since_1970(whole_field(fields[0]), 1, 1);
    const int day_of_year = whole_field(fields[1]);
    if (!new_year || day_of_year < 1 || day_of_year > 366) return std::nullopt;
    return *new_year + day_of_year - 1;
  }
  if (fields.size() != 3) return std::nullopt;
  if (fields[0].size() == 4 && whole_field(fields[0]) >= 0) {
    return since_1970(whole_field(fields[0]), month_field(fields[1]), whole_field(fields[2]));
  }
  const bool day_first = whole_field(fields[1]) < 0 || date.find('.') != std::string_view::npos ||
                         order == DateOrder::day_first;
  const std::size_t day = day_first && whole_field(fields[0]) >= 0 ? 0 : 1;
  return since_1970(whole_field(fields[2]), month_field(fields[1 - day]), whole_field(fields[day]));
}

bool take_suffix(std::string_view& text, std::string_view suffix) {
  if (!text.ends_with(suffix)) return false;
  text = trimmed(text.substr(0, text.size() - suffix.size()));
  return true;
}

/// The seconds in "13:05", "1:05:30.5 pm" or "13:05:30+02:00", counted in universal time.
std::optional<long double> seconds_of_clock(std::string_view clock) {
  int offset_minutes = 0;
  if (const std::size_t sign = clock.find_first_of("+-"); sign != std::string_view::npos) {
    std::string zone(clock.substr(sign + 1));
    std::erase(zone, ':');
    const int written = whole_field(zone.size() == 2 ? zone + "00" : zone);
    if (written < 0 || written > 1400) return std::nullopt;
    offset_minutes = (clock[sign] == '-' ? -1 : 1) * (written / 100 * 60 + written % 100);
    clock = trimmed(clock.substr(0, sign));
  }
  const bool afternoon = take_suffix(clock, "pm");
  const bool twelve_hours = afternoon || take_suffix(clock, "am");
  const std::size_t mark = std::min(clock.find_first_of(".,"), clock.size());
  const std::vector<std::string_view> fields = fields_of(clock.substr(0, mark), ":");
  if (fields.size() != 3 && (fields.size() != 2 || mark < clock.size())) return std::nullopt;
  std::string billionths(clock.substr(std::min(mark + 1, clock.size())));
  billionths.resize(9, '0');
  int hour = whole_field(fields[0]);
  const int minute = whole_field(fields[1]);
  const int second = fields.size() == 3 ? whole_field(fields[2]) : 0;
  const int fraction = whole_field(billionths);
  if (std::min({hour, minute, second, fraction}) < 0 || minute > 59 || second > 60 ||
      (twelve_hours && hour > 12)) {
    return std::nullopt;
  }
  if (twelve_hours) hour = hour % 12 + (afternoon ? 12 : 0);
  return (hour * 60.0L + minute - offset_minutes) * 60 + second + fraction * 1e-9L;
}

/// Of a date, a time or both. `text` is in lower case.
std::optional<long double> seconds_of_stamp(std::string_view text, DateOrder order) {
  for (const std::string_view zone : {"z", "utc", "utcg", "gmt", "ut"}) take_suffix(text, zone);
  const std::size_t colon = text.find(':');
  // Before a time at the very start there is npos, and one more is 0.
  const std::size_t clock = colon == std::string_view::npos ? text.size()
                            : colon == 0                    ? 0
                                         : text.find_last_not_of(time_digits, colon - 1) + 1;
  std::string_view date = text.substr(0, clock);
  take_suffix(date, "t");
  const auto days = date.empty() && !text.empty() ? 0 : days_of(date, order);
  const auto seconds = clock == text.size() ? 0 : seconds_of_clock(text.substr(clock));
  if (!days || !seconds) return std::nullopt;
  return *days * 86400.0L + *seconds;
}

/// The rows that are read and ascend, up to the first that does not.
template <class Seconds>
std::vector<double> ascending_hours(std::size_t rows, const Seconds& seconds_at) {
  std::vector<double> hours;
  long double start = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::optional<long double> seconds = seconds_at(row);
    if (!seconds) break;
    if (row == 0) start = *seconds;
    const auto elapsed = static_cast<double>((*seconds - start) / 3600);
    if (row > 0 && elapsed <= hours.back()) break;
    hours.push_back(elapsed);
  }
  return hours;
}

[[noreturn]] void refuse_descent(const Value& time) {
  time.refuse(in_quotes(time.text()) + " is not later than the row before",
              "sort the rows by time, and give each time once");
}

}  // namespace

std::vector<double> elapsed_hours(std::span<const Table> rows, std::string_view key) {
  if (rows.empty()) return {};
  const auto cell = [&](std::size_t row) { return rows[row].at(key, "\"10 min\""); };
  const auto stamp = [&](std::size_t row, DateOrder order) {
    return seconds_of_stamp(ascii_lower(trimmed(cell(row).text())), order);
  };
  const auto is_stamp = [&](std::size_t row) {
    return stamp(row, DateOrder::day_first) || stamp(row, DateOrder::month_first);
  };
  if (cell(0).text().find(':') == std::string::npos && !is_stamp(0)) {
    std::vector<double> hours = ascending_hours(rows.size(), [&](std::size_t row) {
      return cell(row).quantity(Dimension::duration) * 3600.0L;
    });
    if (hours.size() < rows.size()) refuse_descent(cell(hours.size()));
    return hours;
  }
  const auto read_as = [&](DateOrder order) {
    return ascending_hours(rows.size(), [&](std::size_t row) { return stamp(row, order); });
  };
  std::vector<double> by_day = read_as(DateOrder::day_first);
  std::vector<double> by_month = read_as(DateOrder::month_first);
  const std::size_t read = std::max(by_day.size(), by_month.size());
  if (read < rows.size()) {
    if (is_stamp(read)) refuse_descent(cell(read));
    cell(read).refuse(in_quotes(cell(read).text()) + " is not a date and time",
                      "write it like 2024-05-10 13:30:00");
  }
  if (by_day.size() == by_month.size() && by_day != by_month) {
    cell(0).refuse("the dates are ambiguous: the day or the month may come first",
                   "write them like 2024-05-10");
  }
  return by_day.size() == read ? std::move(by_day) : std::move(by_month);
}

}  // namespace upsetmc::study
