#include "results/solve/unknown.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/text.hpp"

namespace upsetmc::solve {
namespace {

using study::Dimension;

/// Where a dimension's values are sought, in the program's unit.
struct Domain {
  const char* unit;
  double least;
  double most;
  double typical;
  double step = 3.1622776601683795;  ///< The ratio of neighbours on the grid.
};

const Domain& domain_of(Dimension dimension) {
  using enum Dimension;
  static const std::map<Dimension, Domain> domains{
      {number, {"", 1e-15, 1e15, 1}},
      {count, {"", 1, 0x1p62, 1, 2}},
      {duration, {"h", 1e-9 * hours_per_second, 1e12 * hours_per_year, 1}},
      {rate, {"/h", 1e-24, 1e6, 1e-6}},
      {upset_rate, {"/bit/h", 1e-27 / hours_per_day, 1e6 / hours_per_day, 1e-5 / hours_per_day}},
      {size, {"bit", 8, 0x1p63, 0x1p23, 4}},
      {bandwidth, {"B/s", 1e-9, 1e21, 1e6}},
      {temperature, {"K", 1, 2000, 298.15, 1.2}},
      {power, {"W", 1e-12, 1e6, 1}},
      {energy, {"eV", 1e-4, 100, 0.7}},
      {thermal_resistance, {"K/W", 1e-6, 1e6, 10}},
      {frequency, {"Hz", 1e-9, 1e15, 1e6}},
      {area, {"cm2", 1e-24, 1e6, 1}},
      {cross_section, {"cm2/bit", 1e-30, 1, 1e-14}},
      {flux, {"/cm2/h", 1e-12, 1e21, 10}},
      {let, {"MeV cm2/mg", 1e-4, 1e4, 10}},
      {length, {"cm", 1e-8, 1e7, 1e-4}},
      {rigidity, {"GV", 1e-2, 100, 2}},
      {fluence, {"/cm2", 1e-3, 1e18, 1e7}},
      {angle, {"deg", 0.1, 90, 45, 1.5}},
      {device_rate, {"/device/h", 1e-24, 1e12, 1e-3}},
      {device_cross_section, {"cm2/device", 1e-24, 1e3, 1e-6}},
      {flux_per_energy, {"/cm2/h/MeV", 1e-12, 1e21, 10}},
      {flux_per_let, {"/cm2/h/(MeV cm2/mg)", 1e-12, 1e21, 10}}};
  return domains.at(dimension);
}

constexpr std::array<std::pair<const char*, double>, 4> whole_units{
    {{"h", 1},
     {"min", 60 * hours_per_second},
     {"s", hours_per_second},
     {"ms", hours_per_second / 1e3}}};

study::Source with_override(study::Source source, const std::string& setting) {
  source.overrides.push_back(setting);
  return source;
}

model::Plan nominal_plan(const study::Source& source,
                         std::span<const model::ModelKind> model_kinds) {
  return {source, model_kinds, {}, {.samples = false}};
}

/// The solver sets the key as `--set` would, but the user wrote `--for`.
[[noreturn]] void rethrow_at_for(const InputError& error, const std::string& key) {
  const std::string message = error.what();
  const std::string flag = "--set " + printable(key) + ":";
  if (!message.starts_with(flag)) throw error;
  throw InputError({"--for " + printable(key)}, std::string(trimmed(message.substr(flag.size()))),
                   "");
}

}  // namespace

Unknown::Unknown(const study::Source& source, std::span<const model::ModelKind> model_kinds,
                 std::string key)
    : typed_(trimmed(key)), key_(std::move(key)) {
  if (typed_.empty() || typed_.find('=') != std::string::npos ||
      ascii_lower(typed_).starts_with("sweep.")) {
    throw InputError({"--for"}, in_quotes(typed_) + " is not a key of a model",
                     "name one, such as memory.scrub_interval");
  }
  key_ = typed_;
  std::erase(key_, '"');
  // Every file is read once, which matters to a study that comes from a pipe.
  study::Source whole = source;
  study::Files files(source.folder, source.files);
  const auto file = files.read(source.path, {});
  study_path_ = file->path;
  whole.files[file->path] = file->text;
  try {
    plan_.emplace(nominal_plan(whole, model_kinds));
  } catch (const InputError&) {
    // The fault may be that the key is missing. Any other comes up again below.
  }
  const auto reading = plan_ ? reading_in(*plan_) : std::nullopt;
  if (reading && reading->dimension) {
    key_ = reading->key;
    dimension_ = *reading->dimension;
    known_value_ = reading->value;
    known_text_ = reading->text;
  } else {
    find_dimension(whole, model_kinds);
  }
  was_swept_ = plan_ && std::ranges::count(plan_->cases().front().parameters, key_,
                                           &findings::Parameter::key) > 0;
  if (was_swept_ || !known_value_) plan_with_a_value(whole, model_kinds);
  files_ = std::make_shared<study::Files>(source.folder, plan().source().files);
}

std::optional<study::Reading> Unknown::reading_in(const model::Plan& plan) const {
  const std::string lower = ascii_lower(key_);
  for (std::size_t point = 0; point < plan.study().point_count(); ++point) {
    std::optional<study::Reading> similar;
    for (const study::Reading& reading : plan.reread(point).readings) {
      if (reading.key == key_) return reading;
      if (!similar && ascii_lower(reading.key) == lower) similar = reading;
    }
    if (similar) return similar;
  }
  return std::nullopt;
}

/// Gives the key a quantity of one dimension: a reader that wants another says which.
void Unknown::find_dimension(const study::Source& source,
                             std::span<const model::ModelKind> model_kinds) {
  const std::string probe = "1 K/W";
  const Origin flag{"--for " + printable(typed_)};
  const auto refuse_as_text = [&] {
    throw InputError(flag, "the key is not a number", "put it under [sweep] to compare its values");
  };
  try {
    const model::Plan plan = nominal_plan(with_override(source, setting(probe)), model_kinds);
    const auto reading = reading_in(plan);
    // A change that is handed on to an included study is read as text, and only warned of.
    const bool idle = std::ranges::any_of(plan.warnings(), [&](const std::string& warning) {
      return ascii_lower(warning).find(ascii_lower(key_) + " has no effect") != std::string::npos;
    });
    if (idle || (!reading && ascii_lower(key_) != "title")) {
      throw InputError(flag, "no case of this study reads the key, so no value of it matters",
                       "check the study's other keys, or solve for another");
    }
    if (!reading || !reading->dimension) refuse_as_text();
    dimension_ = Dimension::thermal_resistance;
  } catch (const study::WrongDimension& error) {
    if (error.origin.source != "--set " + printable(typed_)) throw;
    dimension_ = error.wanted;
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(probe) != std::string_view::npos) refuse_as_text();
    rethrow_at_for(error, typed_);
  }
}

void Unknown::plan_with_a_value(const study::Source& source,
                                std::span<const model::ModelKind> model_kinds) {
  std::vector<double> candidates = grid();
  const double preferred = known_value_.value_or(domain_of(dimension_).typical);
  std::ranges::stable_sort(candidates, {}, [&](double value) {
    return value == preferred ? 0 : std::abs(std::log((value + 1e-300) / (preferred + 1e-300)));
  });
  std::optional<InputError> first_error;
  for (const double value : candidates) {
    try {
      plan_.emplace(nominal_plan(with_override(source, setting(written(value))), model_kinds));
      known_value_ = value;
      if (const auto reading = reading_in(*plan_)) key_ = reading->key;
      return;
    } catch (const InputError& error) {
      if (!first_error) first_error = error;
    }
  }
  rethrow_at_for(first_error.value_or(InputError({}, "no value was tried", "")), typed_);
}

double Unknown::quantum() const {
  return dimension_ == Dimension::count ? 1 : dimension_ == Dimension::size ? 8 : 0;
}

std::vector<double> Unknown::grid() const {
  const Domain& domain = domain_of(dimension_);
  std::vector<double> values{domain.least, domain.most, domain.typical};
  if (dimension_ != Dimension::temperature) values.push_back(0);
  for (int i = 3; dimension_ == Dimension::count && i < 16; ++i) values.push_back(i);
  if (dimension_ == Dimension::duration) {
    for (const auto& [name, hours] : whole_units) values.push_back(hours);
  }
  for (int i = 1; domain.least * std::pow(domain.step, i + 0.5) < domain.most; ++i) {
    values.push_back(domain.least * std::pow(domain.step, i));
  }
  // Neighbours that differ by rounding alone would hide a peak beside them.
  const auto alike = [](double a, double b) { return std::abs(a - b) <= 1e-9 * b; };
  if (known_value_) {
    std::erase_if(values, [&](double value) { return alike(value, *known_value_); });
    values.push_back(*known_value_);
  }
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end(), alike), values.end());
  return values;
}

std::vector<double> Unknown::round_steps() const {
  std::vector<double> steps;
  if (dimension_ != Dimension::duration) return steps;
  for (const auto& [name, hours] : whole_units) steps.push_back(hours);
  if (known_value_ > 0) steps.insert(steps.end(), {*known_value_, *known_value_ / 60});
  std::ranges::sort(steps, std::greater());
  return steps;
}

std::optional<std::string> Unknown::in_whole_units(double value) const {
  if (dimension_ != Dimension::duration) return std::nullopt;
  for (const auto& [name, hours] : whole_units) {
    const double count = std::round(value / hours);
    if (count < 1e6 && std::abs(count * hours - value) < 1e-13 * value) {
      return fmt::format("{} {}", count, name);
    }
  }
  return std::nullopt;
}

std::string Unknown::shown(double value, int digits) const {
  const bool rate = dimension_ == Dimension::rate || dimension_ == Dimension::upset_rate;
  return rate && !known_text_.empty() ? study::format_like(value, dimension_, known_text_, digits)
                                      : study::format_quantity(value, dimension_, digits);
}

std::vector<std::string> Unknown::warnings_at(std::size_t point, const std::string& text) const {
  // The plan's own context would mix in the warnings of every value that was tried.
  model::ReadingContext context(plan().model_kinds(), files_);
  const std::string change = setting(text);
  model::read_point(context, plan().model_kind(), plan().point(point, {&change, 1}), {study_path_});
  const std::string flag = "--set " + printable(typed_) + ": ";
  std::vector<std::string> fresh;
  for (const std::string& warning : context.warnings) {
    if (std::ranges::count(plan().warnings(), warning) > 0) continue;
    fresh.push_back(warning.substr(warning.starts_with(flag) ? flag.size() : 0));
  }
  return fresh;
}

std::string Unknown::unit() const { return domain_of(dimension_).unit; }

std::string Unknown::written(double value) const {
  if (dimension_ != Dimension::size) return study::format_quantity(value, dimension_, 15);
  return std::fmod(value, 8) == 0 ? fmt::format("{:.0f} B", value / 8)
                                  : fmt::format("{} bit", value);
}

}  // namespace upsetmc::solve
