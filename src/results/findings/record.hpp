#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace upsetmc::findings {

/// One output value. The empty state is JSON's null; an infinite double is written as "inf".
using Datum = std::variant<std::monostate, bool, std::uint64_t, double, std::string>;

inline Datum or_null(const std::optional<double>& value) { return value ? Datum(*value) : Datum(); }
/// The value of a numeric datum.
std::optional<double> as_number(const Datum& datum);

/// The release that first had a field or a column. CSV puts those of each release after those of
/// the one before, so that released columns keep their places.
enum class Release : std::uint8_t { first, second };

/// Named values in the order they were first set. A dotted key such as "mttf_hours.low" nests in
/// JSON and is one column in CSV.
class Record {
 public:
  struct Field {
    std::string key;
    Datum value;
    Release since = Release::first;
  };

  /// A field that is set again keeps its place and its release.
  void set(std::string_view key, Datum value, Release since = Release::first);
  /// Null when the key is absent.
  const Datum& get(std::string_view key) const;
  std::optional<double> number(std::string_view key) const { return as_number(get(key)); }
  const std::vector<Field>& fields() const { return fields_; }

 private:
  std::vector<Field> fields_;
};

}  // namespace upsetmc::findings
