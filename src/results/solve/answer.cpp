#include "results/solve/answer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "models/interface/uneven_lives.hpp"
#include "results/solve/safe_limit.hpp"
#include "results/solve/search.hpp"

namespace upsetmc::solve {
namespace {

using study::Dimension;

constexpr const char* bandwidth_field = "scrub_bandwidth_bytes_per_second";
/// A limit that is pinned down this closely counts as found.
constexpr double widest_decided_gap = 0.01;

/// The case at one value of the key.
struct Attempt {
  model::RunSettings settings;
  std::shared_ptr<const model::Case> model;
  std::shared_ptr<const model::LifetimeCurve> curve;
  double measured = 0;

  std::optional<double> bandwidth() const {
    findings::Findings described;
    model->describe({settings, nullptr, curve.get(), false}, described);
    return described.fields.number(bandwidth_field);
  }
};

/// The first text of `digits` figures that `accept` takes, from the nearest to `value` up to a
/// whole step in the last figure towards `side`, which is 1 or -1.
template <class Format, class Accept>
std::optional<std::string> rounded_towards(double value, int digits, double side, Format format,
                                           Accept accept) {
  std::string last;
  for (int nudges = 0; nudges <= 40; ++nudges) {
    std::string text = format(value * (1 + side * nudges * 0.25 * std::pow(10.0, -digits)), digits);
    if (text != last && accept(text)) return text;
    last = std::move(text);
  }
  return std::nullopt;
}

class CaseSolver {
 public:
  CaseSolver(const Unknown& unknown, const model::PlannedCase& planned, const Target& target)
      : unknown_(unknown), planned_(planned), target_(target) {}

  findings::CaseSummary run() {
    out_.name = planned_.name;
    out_.parameters = planned_.parameters;
    for (const char* key : {"status", "answer", "limit", "value", "value_text", "mttf_hours.exact",
                            "unreliability.exact", bandwidth_field, "scrub_bandwidth_text",
                            "searched.from", "searched.to"}) {
      out_.fields.set(key, {});
    }
    out_.fields.set("measured", {}, findings::Release::second);
    const auto irregularity = planned_.model->irregularity(unknown_.key());
    search(irregularity ? irregularity->periods : std::vector<double>());
    // A curve at zero alone, where nothing ever fails, says nothing of the model.
    if (found_.stretches.empty() || (most() == 0 && !unsolvable_.empty())) {
      conclude(status::no_exact_curve, "no exact curve");
      out_.notes.push_back(fmt::format("No exact curve: {}.", why_none_));
      return std::move(out_);
    }
    out_.fields.set("searched.from", datum(least()));
    out_.fields.set("searched.to", datum(most()));
    if (irregularity && settle(*irregularity)) return std::move(out_);
    if (is_undecided()) {
      undecided();
    } else if (found_.stretches.size() == 1) {
      no_limit();
    } else if (found_.stretches.size() == 2) {
      one_limit();
    } else {
      several_limits();
    }
    note_holes();
    list_ranges();
    return std::move(out_);
  }

 private:
  std::optional<double> measure_at(double value) {
    const auto [entry, is_new] = tried_.try_emplace(value);
    if (!is_new) return entry->second;
    lacked_curve_ = false;
    if (const auto tried = attempt(unknown_.written(value))) entry->second = tried->measured;
    if (lacked_curve_) unsolvable_.insert(value);
    return entry->second;
  }

  void search(std::span<const double> periods) {
    const Measuring measuring = [&](double value) { return measure_at(value); };
    // A measure that jumps has peaks without end.
    const std::size_t most_samples = periods.empty() ? 5000 : 500;
    std::vector<double> grid = unknown_.grid();
    for (const double value : simplest_fractions(periods)) grid.push_back(value);
    found_ = survey(measuring, target_, grid, unknown_.quantum(), most_samples);
    for (const double step : unknown_.round_steps()) {
      if (found_.stretches.size() != 2 || widest_gap() < widest_decided_gap / 10) return;
      const double low = found_.stretches[0].last.value;
      const double high = found_.stretches[1].first.value;
      const std::array ends{std::floor(low / step) * step, std::ceil(high / step) * step};
      for (const Stretch& stretch :
           survey(measuring, target_, ends, step, most_samples).stretches) {
        grid.insert(grid.end(), {stretch.first.value, stretch.last.value});
      }
      found_ = survey(measuring, target_, grid, unknown_.quantum(), most_samples);
    }
  }

  std::optional<Attempt> attempt(const std::string& text) {
    try {
      const std::string setting = unknown_.setting(text);
      const model::Plan::Reread read = unknown_.plan().reread(planned_.point, {&setting, 1});
      const auto variant = std::ranges::find(read.variants, planned_.label, &model::Variant::label);
      if (variant == read.variants.end()) return std::nullopt;
      if (target_.lacks_time(read.settings)) return std::nullopt;
      Attempt tried{read.settings, variant->model};
      std::optional<double> measured;
      if (target_.of_lifetime) {
        model::Exact exact = tried.model->exact();
        tried.curve = std::move(exact.curve);
        if (tried.curve) measured = model::fair_value(target_, *tried.curve, read.settings);
        if (!tried.curve) why_none_ = std::move(exact.why_none);
        if (tried.curve && !measured) {
          why_none_ = "the failure rate is far from constant, so the target needs a time";
        }
      } else {
        measured = target_.solved(*tried.model, read.settings);
        if (!measured) why_none_ = fmt::format("the {} has no closed form", target_.measure.label);
      }
      lacked_curve_ = !measured;
      if (!measured || std::isnan(*measured)) return std::nullopt;
      tried.measured = *measured;
      return tried;
    } catch (const InputError&) {
      return std::nullopt;  // The value is outside what the model takes.
    }
  }

  /// For a measure that may jump about. False if it turns out not to, and the survey stands.
  bool settle(const model::Irregularity& irregularity) {
    const bool upper = found_.stretches.front().met;
    std::optional<SafeLimit> safe;
    if (!irregularity.periods.empty()) {
      if (found_.stretches.size() == 1) return false;
      if (upper || found_.stretches.back().met) {
        safe = safe_limit([&](double value) { return measure_at(value); }, tried_, target_,
                          {irregularity.periods, unknown_.round_steps(), upper});
      }
      if (safe && safe->is_steady && found_.stretches.size() == 2) return false;
    }
    out_.cautions.push_back(irregularity.caution);
    if (!safe) {
      no_safe_limit();
      return true;
    }
    state_limit(safe->limit, upper);
    out_.notes.push_back(fmt::format(
        "The {} jumps about as {} changes. Some values past this limit meet the target too, but "
        "others between them do not.",
        measure_name(), unknown_.key()));
    return true;
  }

  /// Names one value that meets the target, and promises nothing of its neighbours.
  void no_safe_limit() {
    const auto met = std::ranges::find(found_.stretches, true, &Stretch::met);
    std::string words = "undecided, and missed at every value that was tried";
    if (met != found_.stretches.end()) {
      const bool upper = met == found_.stretches.begin();
      words = "undecided, but met at " + safe_text(upper ? met->last : met->first, upper ? -1 : 1);
    }
    conclude(status::undecided, words);
    out_.notes.push_back(fmt::format(
        "The {} jumps about as {} changes, so no limit can be given. Check the value that you "
        "choose with `upsetmc exact`.",
        measure_name(), unknown_.key()));
  }

  std::string measure_name() const { return target_.measure.label; }

  double least() const { return found_.stretches.front().first.value; }
  double most() const { return found_.stretches.back().last.value; }

  /// To the target, if no sample lies across it.
  const Sample& nearest_sample() const {
    return found_.stretches.front().met == target_.at_least ? found_.lowest : found_.highest;
  }

  findings::Datum datum(double value) const {
    if (unknown_.dimension() == Dimension::count) return static_cast<std::uint64_t>(value);
    return value;
  }

  std::string roughly(double value) const { return unknown_.shown(value, 4); }

  /// A short form of a limit that itself meets the target, and with little to spare. `side` is 1 if
  /// the target is met above the limit.
  std::string safe_text(const Sample& limit, double side) {
    const auto meets_narrowly = [&](const std::string& text) {
      const auto tried = attempt(text);
      return tried && target_.met_by(tried->measured) &&
             (tried->measured == limit.measured ||
              std::abs(tried->measured - limit.measured) <= 0.01 * limit.measured);
    };
    const auto format = [&](double value, int digits) { return unknown_.shown(value, digits); };
    for (int digits = 4; digits <= 10 && unknown_.dimension() != Dimension::count; digits += 3) {
      auto text = rounded_towards(limit.value, digits, side, format, meets_narrowly);
      if (text) return std::move(*text);
      const auto whole = unknown_.in_whole_units(limit.value);
      if (whole && meets_narrowly(*whole)) return *whole;
    }
    return unknown_.written(limit.value);
  }

  void conclude(const char* verdict, const std::string& in_words) {
    out_.fields.set("status", std::string(verdict));
    out_.fields.set("answer", in_words);
  }

  void no_limit() {
    const bool met = found_.stretches.front().met;
    conclude(met ? status::always_met : status::out_of_reach, met ? "always met" : "out of reach");
    const Sample& nearest = nearest_sample();
    const std::string verdict = met ? "The target is always met" : "The target is out of reach";
    if (least() == most()) {
      out_.notes.push_back(fmt::format("{}: the rest of the study fixes {} at {}.", verdict,
                                       unknown_.key(), roughly(least())));
      return;
    }
    if (found_.lowest.measured == found_.highest.measured) {
      out_.notes.push_back(fmt::format("{}: the {} is {} whatever the value of {}.", verdict,
                                       measure_name(), target_.shown(nearest.measured),
                                       unknown_.key()));
      return;
    }
    out_.notes.push_back(
        fmt::format("{}: with {} from {} to {}, the {} comes no nearer than {}, at {}.", verdict,
                    unknown_.key(), roughly(least()), roughly(most()), measure_name(),
                    target_.shown(nearest.measured), roughly(nearest.value)));
  }

  void one_limit() {
    const bool upper = found_.stretches.front().met;
    state_limit(upper ? found_.stretches.front().last : found_.stretches.back().first, upper);
  }

  void state_limit(const Sample& limit, bool upper) {
    const std::string text = safe_text(limit, upper ? -1 : 1);
    conclude(status::solved, (upper ? "at most " : "at least ") + text);
    out_.fields.set("limit", std::string(upper ? "at_most" : "at_least"));
    out_.fields.set("value", datum(limit.value));
    out_.fields.set("value_text", text);
    out_.fields.set("measured", limit.measured);

    const auto there = attempt(unknown_.written(limit.value));
    const auto as_shown = attempt(text);
    if (!there || !as_shown) return;
    for (const std::string& warning : unknown_.warnings_at(planned_.point, text)) {
      out_.cautions.push_back(fmt::format("Warning at {}: {}.", text, warning));
    }
    if (there->curve) out_.fields.set("mttf_hours.exact", there->curve->mttf());
    if (const auto hours = target_.hours(there->settings); hours && there->curve) {
      out_.fields.set("unreliability.exact", there->curve->unreliability(*hours));
    }
    out_.fields.set(bandwidth_field, findings::or_null(there->bandwidth()));
    const auto needed =
        unknown_.key().ends_with("scrub_interval") ? as_shown->bandwidth() : std::nullopt;
    if (needed) {
      // In bytes, and rounded up: a scrubber this fast keeps to the value shown.
      const auto enough = [&](const std::string& number) {
        return std::strtod(number.c_str(), nullptr) >= *needed * (1 - 1e-14);
      };
      const auto number = rounded_towards(*needed, 4, 1, readable_number, enough);
      out_.fields.set("scrub_bandwidth_text",
                      number.value_or(readable_number(*needed, 17)) + " B/s");
    }
  }

  void several_limits() {
    std::vector<std::string> ranges;
    for (const Stretch& stretch : found_.stretches) {
      if (!stretch.met) continue;
      const bool open_below = stretch.first.value == least();
      const bool open_above = stretch.last.value == most();
      const std::string from = open_below ? "" : safe_text(stretch.first, 1);
      const std::string to = open_above ? "" : safe_text(stretch.last, -1);
      ranges.push_back(open_below   ? "at most " + to
                       : open_above ? "at least " + from
                       : from == to ? from
                                    : fmt::format("from {} to {}", from, to));
    }
    conclude(status::several_limits, listed(ranges, "or", 4));
    out_.notes.push_back(
        fmt::format("The {} both rises and falls with {}, so no single limit answers the target.",
                    measure_name(), unknown_.key()));
  }

  /// The longest run of unknown values in which the verdict changes, relative to its end.
  double widest_gap() const {
    double widest = 0;
    for (std::size_t i = 1; i < found_.stretches.size(); ++i) {
      const Stretch& next = found_.stretches[i];
      if (!next.gap_before) continue;
      widest = std::max(widest, 1 - found_.stretches[i - 1].last.value / next.first.value);
    }
    return widest;
  }

  /// Whether a limit may lie where the measure is not known.
  bool is_undecided() const {
    if (found_.stretches.size() > 1 || unsolvable_.empty())
      return widest_gap() > widest_decided_gap;
    const double nearest = nearest_sample().measured;
    return (found_.stretches[0].first.measured == nearest && *unsolvable_.begin() < least()) ||
           (found_.stretches[0].last.measured == nearest && *unsolvable_.rbegin() > most());
  }

  void undecided() {
    std::vector<std::string> parts;
    for (const Stretch& stretch : found_.stretches) {
      const std::string from =
          stretch.met ? safe_text(stretch.first, 1) : roughly(stretch.first.value);
      const std::string to =
          stretch.met ? safe_text(stretch.last, -1) : roughly(stretch.last.value);
      parts.push_back((stretch.met ? "met " : "missed ") +
                      (from == to ? "at " + from : fmt::format("from {} to {}", from, to)));
    }
    const bool met_above = !found_.stretches.front().met && found_.stretches.back().met;
    conclude(status::undecided, "undecided, but " + (met_above ? parts.back() : parts.front()));
    out_.notes.push_back(fmt::format(
        "The target is {}. At other values of {} {}.", listed(parts, "and", 6), unknown_.key(),
        unsolvable_.empty() ? "the study is refused" : "there is no exact curve: " + why_none_));
  }

  void note_holes() {
    const bool within_a_stretch = std::ranges::any_of(found_.stretches, [&](const Stretch& one) {
      const auto next = unsolvable_.upper_bound(one.first.value);
      return next != unsolvable_.end() && *next < one.last.value;
    });
    if (widest_gap() > 0 && !is_undecided()) {
      out_.notes.push_back(
          fmt::format("The true limit may lie up to {}% further, at a value that cannot be solved.",
                      readable_number(100 * widest_gap(), 2)));
    }
    if (!within_a_stretch) return;
    out_.notes.push_back(fmt::format(
        "Values of {} that have no exact curve are taken to meet or miss the target as their "
        "neighbours on both sides do.",
        unknown_.key()));
  }

  void list_ranges() {
    if (found_.stretches.size() <= 2) return;
    const std::string unit = unknown_.unit().empty() ? "" : " (" + unknown_.unit() + ")";
    findings::Table table{"ranges",
                          "Where the target is met",
                          {{"from", "From" + unit, findings::Style::precise},
                           {"to", "To" + unit, findings::Style::precise}}};
    for (const Stretch& stretch : found_.stretches) {
      if (stretch.met)
        table.rows.push_back({datum(stretch.first.value), datum(stretch.last.value)});
    }
    out_.tables.push_back(std::move(table));
  }

  const Unknown& unknown_;
  const model::PlannedCase& planned_;
  const Target& target_;
  Tried tried_;
  Survey found_;
  std::set<double> unsolvable_;  ///< Values that the model takes, but has no exact curve for.
  bool lacked_curve_ = false;
  std::string why_none_ = "the model refuses every value that was tried";
  findings::CaseSummary out_;
};

}  // namespace

findings::CaseSummary answer(const Unknown& unknown, const model::PlannedCase& planned,
                             const Target& target) {
  return CaseSolver(unknown, planned, target).run();
}

}  // namespace upsetmc::solve
