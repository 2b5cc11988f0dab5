#include "models/interface/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "study/key_path.hpp"

namespace upsetmc::model {
namespace {

constexpr std::uint64_t fewest_samples = 10;
constexpr std::uint64_t most_samples = 100'000;
/// No case has this index, so no trial shares the hypercube's streams.
constexpr std::uint64_t hypercube_stream = ~std::uint64_t{0};

TimedMeasure followed_measure(const study::Table& table, const ModelKind& model_kind,
                              const RunSettings& settings) {
  const auto named = table.find("measure");
  if (named && settings.target) {
    named->refuse("the samples follow the measure of run.target", "remove one of the two keys");
  }
  if (settings.target) return static_cast<const TimedMeasure&>(*settings.target);
  if (named) {
    TimedMeasure timed = read_measure(named->text(), model_kind, named->key(), named->origin());
    require_time(timed, settings, named->key(), named->origin());
    return timed;
  }
  auto main = main_measure(model_kind, settings);
  if (!main) {
    table.value().refuse(fmt::format("[{}] has no single result to follow", model_kind.name),
                         "use [sweep] instead");
  }
  return std::move(*main);
}

}  // namespace

std::optional<double> SampledCase::solved() const {
  if (nominal_ && !nominal_->solved()) return std::nullopt;
  const std::scoped_lock lock(guard_);
  if (!sought_) {
    solved_ = sampling_->measure.solved(*drawn_, settings_);
    if (solved_ && std::isnan(*solved_)) solved_.reset();
    sought_ = true;
  }
  return solved_;
}

std::vector<Law> read_laws(const study::Point& point) {
  const auto table = point.uncertainty();
  return table ? std::vector<Law>(table->keys.begin(), table->keys.end()) : std::vector<Law>();
}

std::shared_ptr<const Sampling> read_sampling(const study::Point& point,
                                              const ModelKind& model_kind,
                                              const RunSettings& settings,
                                              std::span<const study::Reading> readings) {
  const study::Table table = point.uncertainty().value().settings.table({"samples", "measure"});
  const std::uint64_t samples = table.get("samples", "1000").count(fewest_samples, most_samples);
  Sampling sampling{followed_measure(table, model_kind, settings), read_laws(point),
                    std::make_shared<LatinHypercube>(settings.stream(hypercube_stream), samples)};
  const findings::Pairs swept = point.swept();
  for (Law& law : sampling.laws) {
    const study::Value& source = law.source();
    const std::string key =
        ascii_lower(study::dotted(study::read_key_path(law.key(), source.origin())));
    if (!key.starts_with(model_kind.name + ".")) {
      source.refuse("is not a key of the model", "name a key of [" + model_kind.name + "]");
    }
    const auto is_key = [&](const std::string& other) { return ascii_lower(other) == key; };
    if (law.has_own_median() &&
        std::ranges::any_of(swept, is_key, &findings::Pairs::value_type::first)) {
      source.refuse("the key is swept too, and the law would replace its values",
                    "use a lognormal law with no median, which centres on each value");
    }
    const auto nominal = std::ranges::find_if(readings, is_key, &study::Reading::key);
    if (nominal != readings.end()) {
      law = law.about(*nominal);
    } else if (!law.has_own_median() && !point.gives(law.key())) {
      source.refuse("the law has no median, and the study has no value for the key", "give either");
    }
  }
  // In a parameter sweep, some cases may have no use for a key.
  std::erase_if(sampling.laws, [&](const Law& law) { return !law.is_centred(); });
  return std::make_shared<const Sampling>(std::move(sampling));
}

void blame_laws(const InputError& error, std::span<const Law> laws,
                std::span<const std::string> settings, bool in_sample) {
  const std::string message = error.what();
  for (std::size_t i = 0; i < laws.size(); ++i) {
    const std::string flag = "--set " + printable(laws[i].key()) + ": ";
    if (!message.starts_with(flag)) continue;
    laws[i].source().refuse(fmt::format("the law gives {}, which is refused: {}",
                                        printable(settings[i].substr(laws[i].key().size() + 1)),
                                        message.substr(flag.size())),
                            "");
  }
  if (!in_sample || laws.empty()) throw;
  throw InputError(
      laws.front().source().origin(),
      fmt::format("the sample with {} is refused: {}", printable(listed(settings)), message), "");
}

}  // namespace upsetmc::model
