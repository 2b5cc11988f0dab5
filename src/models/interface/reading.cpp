#include "models/interface/reading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/interface/latin_hypercube.hpp"
#include "models/interface/target.hpp"

namespace upsetmc::model {
namespace {

using study::Dimension;

/// Counts stay exact in a double up to here.
constexpr std::uint64_t most_trials = 1'000'000'000'000'000;
constexpr std::size_t deepest_inclusion = 8;
constexpr std::size_t most_warnings = 100;

double open_fraction(const study::Value& value, const std::string& example) {
  const double fraction = value.quantity(Dimension::number);
  if (fraction <= 0 || fraction >= 1) {
    value.refuse("must lie between 0 and 1", "write it like " + example);
  }
  return fraction;
}

RunSettings read_settings(const study::Table& run, const ModelKind& model_kind) {
  RunSettings settings;
  settings.trials = run.get("trials", "1000000").count(1, most_trials);
  settings.seed = run.get("seed", "1").count();
  settings.generator =
      static_cast<kernels::Generator>(run.get("generator", "xoshiro").choice({"xoshiro", "boost"}));
  const auto mission = run.find("mission");
  if (mission) settings.mission_hours = mission->positive(Dimension::duration);
  if (const auto horizon = run.find("horizon")) {
    settings.horizon_hours = horizon->positive(Dimension::duration);
    if (!mission) settings.mission_hours = settings.horizon_hours;
    if (settings.mission_hours > settings.horizon_hours) {
      mission->refuse("lies beyond run.horizon, where the trials stop",
                      "shorten the mission or lengthen the horizon");
    }
  }
  settings.confidence = open_fraction(run.get("confidence", "0.95"), "0.95 or \"95%\"");
  if (const auto precision = run.find("precision")) {
    settings.precision = open_fraction(*precision, "\"0.1%\"");
  }
  if (const auto text = run.find("target")) {
    const Target target = read_target(text->text(), model_kind, text->key(), text->origin());
    require_time(target, settings, text->key(), text->origin());
    settings.target = std::make_shared<const Target>(target);
  }
  return settings;
}

PointRead read_only_point(ReadingContext& context, const study::Study& study,
                          std::span<const std::string> overrides,
                          const std::vector<std::string>& chain, const SamplePlace& sample) {
  return read_point(context, context.model_kind_of(study), study.point(0, overrides), chain,
                    sample);
}

class PointInput final : public Input {
 public:
  PointInput(ReadingContext& context, const ModelKind& model_kind, const study::Point& point,
             const std::vector<std::string>& chain, const SamplePlace& sample)
      : context_(context),
        point_(point),
        chain_(chain),
        sample_(sample),
        run_(point.run().table({"trials", "seed", "mission", "horizon", "confidence", "precision",
                                "engine", "traces", "generator", "sampling", "target"})),
        settings_(read_settings(run_, model_kind)) {
    if (!settings_.mission_hours) return;
    const std::string key = run_.find("mission") ? "run.mission" : "run.horizon";
    for (study::Reading& reading : point.readings()) {
      if (reading.key == key) settings_.mission_text = std::move(reading.text);
    }
  }

  study::Value model() const override { return point_.model(); }
  const study::Table& run() const override { return run_; }
  const RunSettings& settings() const override { return settings_; }
  void stop_at_mission() override {
    if (settings_.horizon_hours != kernels::never) return;
    settings_.horizon_hours = settings_.mission_hours.value_or(kernels::never);
  }
  bool is_included() const override { return chain_.size() > 1; }
  std::uint64_t study_version() const override { return context_.study_version; }

  void warn(const Origin& origin, const std::string& message) override {
    const std::scoped_lock lock(context_.guard);
    auto& warnings = context_.warnings;
    if (warnings.size() > most_warnings) return;
    std::string text = located(origin, message);
    if (std::ranges::find(warnings, text) != warnings.end()) return;
    warnings.push_back(warnings.size() < most_warnings ? std::move(text)
                                                       : "there are more warnings than these");
  }

  std::optional<double> uncertain_quantile(const std::string& name) override {
    if (!sample_.hypercube) return std::nullopt;
    return sample_.hypercube->quantile(name, sample_.index);
  }

  IncludedStudy include(const study::Value& path, std::span<const std::string> overrides) override {
    const auto file = path.file();
    const std::vector<std::string> chain = chain_through(path, file->path);
    std::string key = "study " + file->path;
    for (const std::string& change : overrides) key += '\n' + change;
    const auto study = cached<study::Study>(key, [&] { return context_.parse(*file, overrides); });
    PointRead first;
    if (study->point_count() == 1) first = read_only_point(context_, *study, {}, chain, sample_);
    if (first.variants.size() != 1) {
      path.refuse(in_quotes(file->name) + " has several cases",
                  "name a study with one case and no [sweep]");
    }
    if (study->has_uncertainty() && !sample_.hypercube) warn_of_inner_uncertainty(path, *study);
    for (const auto* readings : {&first.readings, &first.included_readings}) {
      for (study::Reading reading : *readings) {
        reading.key = path.key() + "/" + reading.key;
        included_readings.push_back(std::move(reading));
      }
    }
    // A context of its own lets the function outlive the plan, or be cached in it.
    auto later = std::make_shared<ReadingContext>(context_.model_kinds, context_.files,
                                                  context_.study_version);
    auto read = [later, study, chain, sample = sample_,
                 unchanged = first.variants[0].model](std::span<const std::string> changes) {
      if (changes.empty()) return unchanged;
      return read_only_point(*later, *study, changes, chain, sample).variants.at(0).model;
    };
    return {study->kind(), std::move(read), std::move(first.readings)};
  }

  std::vector<study::Reading> included_readings;

 private:
  /// An empty table asks only for the model's own uncertain inputs, which an outer one draws too.
  void warn_of_inner_uncertainty(const study::Value& path, const study::Study& inner) {
    if (inner.point(0).uncertainty().value().keys.empty() && point_.uncertainty()) return;
    warn(path.origin(), fmt::format("the [uncertainty] of {} has no effect here; only that of the "
                                    "study which is run counts",
                                    in_quotes(path.file()->name)));
  }

  std::vector<std::string> chain_through(const study::Value& path, const std::string& next) const {
    std::vector<std::string> chain = chain_;
    chain.push_back(next);
    if (std::ranges::find(chain_, next) != chain_.end()) {
      path.refuse("the studies include each other: " + listed(chain, "and again"),
                  "name a study that does not lead back to this one");
    }
    if (chain_.size() > deepest_inclusion) {
      path.refuse(fmt::format("studies are included more than {} deep", deepest_inclusion),
                  "flatten the model");
    }
    return chain;
  }

  std::shared_ptr<const void> cached_any(
      const std::string& key, const std::function<std::shared_ptr<const void>()>& make) override {
    const std::scoped_lock lock(context_.guard);
    auto& entry = context_.cache[key];
    if (!entry) entry = make();
    return entry;
  }

  ReadingContext& context_;
  const study::Point& point_;
  const std::vector<std::string>& chain_;
  const SamplePlace& sample_;
  study::Table run_;
  RunSettings settings_;
};

/// The shared `[run]` keys are always read, so the usual warning about unread keys misses them.
void warn_of_idle_keys(Input& input, const ModelKind& model_kind, bool has_samples) {
  if (model_kind.lifetimes) return;
  const auto warn_if_given = [&](study::Names keys, const char* reason) {
    for (const std::string_view key : keys) {
      if (const auto value = input.run().find(key)) {
        input.warn(value->origin(),
                   fmt::format("{} has no effect: [{}] {}", value->key(), model_kind.name, reason));
      }
    }
  };
  if (model_kind.failures) {
    warn_if_given({"mission", "horizon"}, "has no lifetimes");
  } else {
    warn_if_given({"trials", "precision"}, "simulates nothing");
    if (!has_samples) warn_if_given({"seed", "confidence", "generator"}, "simulates nothing");
  }
}

}  // namespace

study::Study ReadingContext::parse(const study::TextFile& file,
                                   std::span<const std::string> overrides) const {
  std::vector<std::string> kinds;
  for (const ModelKind& model_kind : model_kinds) kinds.push_back(model_kind.name);
  const std::string lower_path = ascii_lower(study::without_gzip_suffix(file.path));
  for (const ModelKind& model_kind : model_kinds) {
    for (const std::string& suffix : model_kind.file_suffixes) {
      if (!lower_path.ends_with(suffix)) continue;
      const bool built_in = file.path.starts_with("example:");
      const std::string name =
          study::toml_string(built_in ? file.path : file.path.substr(file.path.rfind('/') + 1));
      const std::string text = fmt::format("title = {0}\n[{1}]\n{2} = {0}\n", name, model_kind.name,
                                           model_kind.file_key);
      return {{file.name, file.path, text}, overrides, kinds, files};
    }
  }
  return {file, overrides, kinds, files};
}

const ModelKind& ReadingContext::model_kind_of(const study::Study& study) const {
  return *std::ranges::find(model_kinds, study.kind(), &ModelKind::name);
}

PointRead read_point(ReadingContext& context, const ModelKind& model_kind,
                     const study::Point& point, const std::vector<std::string>& chain,
                     const SamplePlace& sample) {
  PointInput input(context, model_kind, point, chain, sample);
  std::vector<Variant> variants = model_kind.read(input);
  for (const auto& [origin, message] : point.warnings()) input.warn(origin, message);
  warn_of_idle_keys(input, model_kind, point.uncertainty().has_value());
  return {input.settings(), std::move(variants), point.readings(),
          std::move(input.included_readings)};
}

}  // namespace upsetmc::model
