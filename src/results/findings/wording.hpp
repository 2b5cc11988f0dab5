#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "results/findings/record.hpp"
#include "results/findings/table.hpp"

// Numbers and estimates as people read them, in cells and in sentences.
namespace upsetmc::findings {

/// Whether a datum is null or not a number.
bool is_absent(const Datum& datum);
/// "13.49 h", "0.01121", "12.5%"; "-" for an absent one. The text is printable.
std::string shown(const Datum& datum, Style style = Style::plain);

/// What is known of one quantity, from the simulation and from a closed form.
struct Known {
  std::optional<double> estimate;
  std::optional<double> low;
  std::optional<double> high;
  std::optional<double> exact;

  /// The exact value, or else the estimate.
  std::optional<double> best() const { return exact ? exact : estimate; }
};

/// From `key`.estimate, .low, .high and .exact. A plain number at `key` counts as exact.
Known known(const Record& fields, std::string_view key);

/// The estimate and its interval, for a cell: "444.9 years ±2%", "1e-6 (2.5e-8 to 5.6e-6)",
/// "< 3e-6" when nothing was seen, or "> 5 years" when only a lower bound is known.
std::string in_cell(const Known& value, Style style = Style::plain);

/// For a sentence, with `unit` (such as "FIT") after the first number. Empty if nothing is known.
///   exact alone: "443.7 years"
///   both:        "443.7 years (simulated: 444.9 years ±2% at 95% confidence)"
///   simulated:   "1e-6 (95% interval: 2.5e-8 to 5.6e-6)", or "below 3e-6 (at 95% confidence)"
std::string in_words(const Known& value, Style style, double confidence,
                     std::string_view unit = {});

/// An estimate from fewer events than this is uncertain by more than a third.
inline constexpr std::uint64_t few_events = 30;

/// "The unreliability rests on only 3 failures in 1,000,000 trials.", as a caution; nothing
/// when there are enough. `quantity` is "The unreliability", and `event` takes an s for its plural.
std::optional<std::string> few_events_caution(std::string_view quantity, std::uint64_t events,
                                              std::uint64_t trials,
                                              std::string_view event = "failure");

}  // namespace upsetmc::findings
