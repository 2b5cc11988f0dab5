#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "study/files.hpp"
#include "study/value.hpp"

namespace upsetmc::study {

/// What one key was understood as.
struct Reading {
  std::string key;
  std::string text;  ///< For people: "128 MiB", "mixed".
  /// Equal exactly when the meaning is: "10 s" and "10sec" agree, and a file's covers its contents.
  std::string identity;
  std::optional<Dimension> dimension;  ///< Of a numeric key.
  double value = 0;                    ///< Of a numeric key, in the program's unit.
};

/// The `[uncertainty]` table.
struct Uncertainty {
  struct Key {
    std::string key;  ///< As `--set` takes it.
    Value law;        ///< The table that holds `lognormal`, `uniform` or the like.
  };

  Value settings;  ///< A table of its single keys, such as `samples`.
  std::vector<Key> keys;
};

/// The study at one point of its sweep. Copies share one log; use a point from one thread.
class Point {
 public:
  struct State;
  explicit Point(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  /// The `[run]` table, empty if the study has none.
  Value run() const;
  Value model() const;
  std::optional<Uncertainty> uncertainty() const;
  /// Whether the study has a value at `key`, written as `--set` takes it. Nothing is logged.
  bool gives(std::string_view key) const;
  /// Each swept key with its value here as written (a range's points are formatted), in order.
  std::vector<std::pair<std::string, std::string>> swept() const;
  /// What was read through run() and model() so far, one entry a key, in the order first read.
  std::vector<Reading> readings() const;
  /// The keys that were given and that nothing has read so far, with where they stand; and
  /// the columns of CSV files that were passed over.
  std::vector<std::pair<std::string, Origin>> unread() const;
  /// What the values that were read so far give cause to warn of.
  const std::vector<std::pair<Origin, std::string>>& warnings() const;

 private:
  std::shared_ptr<const State> state_;
};

/// A parsed study file: a title, `[run]`, one model table, `[sweep]` and `[uncertainty]`.
class Study {
 public:
  /// `kinds` are the valid model tables. Each override is "KEY=VALUE", as `--set` takes it; a
  /// later one wins, and one for a swept key replaces that axis.
  Study(const TextFile& file, std::span<const std::string> overrides,
        std::span<const std::string> kinds, std::shared_ptr<Files> files);

  const std::string& title() const;
  /// The name of the model table.
  const std::string& kind() const;
  bool has_uncertainty() const;
  /// Every combination of the sweep's axes, first key slowest; 1 without a sweep.
  std::size_t point_count() const;
  /// `overrides` apply last and to this point alone. Safe to call from several threads.
  Point point(std::size_t index, std::span<const std::string> overrides = {}) const;
  /// TOML for the study with its overrides applied, which reads back as the same study.
  std::string resolved_text() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// `text` as a TOML string, with its quotes.
std::string toml_string(std::string_view text);

}  // namespace upsetmc::study
