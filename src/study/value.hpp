#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "study/files.hpp"
#include "study/quantity.hpp"

namespace upsetmc::study {

struct Node;
struct ReadingLog;
class Table;

using Names = std::initializer_list<std::string_view>;

/// A quantity whose unit decided its dimension.
struct Quantity {
  double value = 0;  ///< In the program's unit.
  Dimension dimension = Dimension::number;
  std::string unit;  ///< As written.
};

/// One value of a study, with its key and origin. Each accessor checks the value, throws an
/// InputError that says how to mend it, and logs what it understood (see Reading).
class Value {
 public:
  Value(std::shared_ptr<const Node> node, std::string key, std::shared_ptr<ReadingLog> log);

  /// Dotted, such as "memory.size"; a list's items are numbered from 0: "memory.regions.0.size".
  const std::string& key() const { return key_; }
  const Origin& origin() const;
  bool is_table() const;
  bool is_list() const;
  /// True for text that is `word` in any letter case. A match counts as a reading.
  bool is_word(std::string_view word) const;

  /// Finite and not negative.
  double quantity(Dimension dimension) const;
  /// Finite and above zero.
  double positive(Dimension dimension) const;
  /// For a key that takes several dimensions. Nothing if the text has no unit that is known.
  std::optional<Dimension> dimension() const;
  /// quantity() with the unit as written, for a reader that says itself how it was understood.
  Quantity with_unit(Dimension dimension) const;
  /// An `upset_rate` or a `cross_section`. One that is given per device is divided by `bits`, and
  /// refused if they are not known.
  double per_bit(Dimension dimension, std::optional<double> bits) const;
  /// From 0 to 1.
  double probability() const;
  std::uint64_t count(std::uint64_t least = 0,
                      std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) const;
  bool flag() const;
  std::string text() const;
  /// The position of the value among `choices`, in any letter case.
  std::size_t choice(Names choices) const;
  /// One value, a list, or a range { from, to, points, spacing }.
  std::vector<double> series(Dimension dimension) const;

  /// The items of a list; any other value is a list of one.
  std::vector<Value> list() const;
  /// A table that may hold only `keys`; another is refused, with the nearest valid one.
  Table table(Names keys) const;
  /// A table whose keys are the user's own names, in the order written, letter case kept.
  std::vector<std::pair<std::string, Value>> entries() const;
  /// A list of tables; a table of tables, whose names fill the first column; or the path of a CSV
  /// file whose header names the columns. An empty cell is an absent key, and a row of totals is
  /// passed over unless the file is named as { csv = "path", keep_totals = true }.
  std::vector<Table> rows(Names columns) const;
  /// Whether rows() would read a file.
  bool names_csv() const;
  /// The file that this value names, relative to the study that holds the value.
  std::shared_ptr<const TextFile> file() const;
  /// The path of that file in a Bundle, without reading it.
  std::string file_path() const;
  /// A text that is made from the files that this value names, and kept in the result file in
  /// their place. `name` must tell apart all that it depends on. See Files::derive().
  std::shared_ptr<const TextFile> derived_file(const std::string& name,
                                               const std::function<std::string()>& make) const;
  /// As file(), but neither kept nor logged: for the sources of a derived file.
  std::shared_ptr<const TextFile> unkept_file() const;

  /// Adds "file:line: message" to Point::warnings().
  void warn(const std::string& message) const;
  /// Throws "file:line: key: cause; fix".
  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const;

 private:
  friend class Table;

  std::vector<Table> csv_rows(Names columns, bool keep_totals) const;

  std::shared_ptr<const Node> node_;
  std::string key_;
  std::shared_ptr<ReadingLog> log_;
};

/// A table whose keys were checked. Keys match in any letter case.
class Table {
 public:
  std::optional<Value> find(std::string_view key) const;
  /// Refuses a missing key, showing `example` as its value: at("size", "\"128 MiB\"").
  Value at(std::string_view key, std::string_view example) const;
  /// The key's value, or else `fallback`, written as in `--set`; the default is then logged too.
  Value get(std::string_view key, std::string_view fallback) const;
  /// The table itself, for its origin and for refuse().
  const Value& value() const { return value_; }

 private:
  friend class Value;
  explicit Table(Value value) : value_(std::move(value)) {}

  Value value_;
};

}  // namespace upsetmc::study
