// The part of a plan that `[uncertainty]` adds.
#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/interface/plan.hpp"
#include "models/interface/samples.hpp"
#include "study/limits.hpp"

namespace upsetmc::model {

study::Point Plan::point(std::size_t index, std::span<const std::string> overrides) const {
  study::Point given = study_.point(index, overrides);
  if (!study_.has_uncertainty()) return given;
  std::vector<std::string> settings;
  for (const Law& law : read_laws(given)) {
    if (law.has_own_median() && !given.gives(law.key())) {
      settings.push_back(law.setting(law.quantile(0.5)));
    }
  }
  settings.insert(settings.end(), overrides.begin(), overrides.end());
  return study_.point(index, settings);
}

PointRead Plan::read_nominal(const study::Point& point) const {
  PointRead read;
  try {
    read = read_point(*context_, *model_kind_, point, {file_->path});
  } catch (const InputError& error) {
    // Only a key that the study leaves out has its value from a law.
    std::vector<Law> laws = read_laws(point);
    const study::Point given = study_.point(0);
    std::erase_if(laws, [&](const Law& law) { return given.gives(law.key()); });
    std::vector<std::string> settings;
    settings.reserve(laws.size());
    for (const Law& law : laws) settings.push_back(law.setting(law.quantile(0.5)));
    blame_laws(error, laws, settings);
  }
  if (study_.has_uncertainty()) {
    read.sampling = read_sampling(point, *model_kind_, read.settings, read.readings);
    read.readings = point.readings();
  }
  return read;
}

void Plan::add_samples(std::span<const std::string> changes, const ProgressReport& progress) {
  const std::vector<PlannedCase> nominal = cases_;
  const study::Value table = study_.point(0).uncertainty().value().settings;
  const std::size_t samples = reread(0, changes).sampling->hypercube->samples();
  if (samples * nominal.size() > study::limits::sweep_points) {
    table.refuse(fmt::format("{} samples for each of {} cases pass the limit of {} in all",
                             readable_count(samples), readable_count(nominal.size()),
                             readable_count(study::limits::sweep_points)),
                 "lower uncertainty.samples, or sweep fewer values");
  }
  std::size_t done = 0;
  const auto count_one = [&] {
    if (progress) progress("reading the samples", ++done, samples * study_.point_count());
  };
  for (auto first = nominal.begin(); first != nominal.end();) {
    const auto last = std::find_if(
        first, nominal.end(), [&](const PlannedCase& one) { return one.point != first->point; });
    add_samples_of_point({first, last}, changes, count_one);
    first = last;
  }
  const auto has_inputs = [](const CaseSamples& one) {
    return !one.sampling->hypercube->inputs().empty();
  };
  if (std::ranges::none_of(*samples_, has_inputs)) {
    table.refuse("nothing in the study is uncertain",
                 "add a key with its law, such as \"KEY\" = { lognormal = { error_factor = 3 } }");
  }
  warn_of_samples();
}

void Plan::add_samples_of_point(std::span<const PlannedCase> nominal,
                                std::span<const std::string> changes,
                                const std::function<void()>& count_one) {
  const std::size_t index = nominal.front().point;
  const std::shared_ptr<const Sampling> sampling = reread(index, changes).sampling;
  const std::size_t count = sampling->hypercube->samples();
  const std::size_t first = samples_->size();
  std::vector<std::shared_ptr<const SampledCase>> centres;
  for (const PlannedCase& one : nominal) {
    centres.push_back(std::make_shared<SampledCase>(one.model, one.settings, sampling, nullptr));
    samples_->push_back({sampling, cases_.size()});
    cases_.resize(cases_.size() + count);
  }
  for (std::size_t sample = 0; sample < count; ++sample) {
    std::vector<std::string> settings;
    for (const Law& law : sampling->laws) {
      settings.push_back(
          law.setting(law.quantile(sampling->hypercube->quantile(law.key(), sample))));
    }
    std::vector<std::string> overrides(changes.begin(), changes.end());
    overrides.insert(overrides.end(), settings.begin(), settings.end());
    PointRead read;
    try {
      read = read_point(*context_, *model_kind_, study_.point(index, overrides), {file_->path},
                        {sampling->hypercube, sample});
    } catch (const InputError& error) {
      blame_laws(error, sampling->laws, settings, true);
    }
    for (std::size_t i = 0; i < nominal.size(); ++i) {
      const auto variant = std::ranges::find(read.variants, nominal[i].label, &Variant::label);
      if (variant == read.variants.end()) {
        throw InputError({file_->name}, "the uncertain keys change which cases there are",
                         "put such a key under [sweep]");
      }
      CaseSamples& samples = (*samples_)[first + i];
      samples.cases.push_back(
          std::make_shared<SampledCase>(variant->model, read.settings, sampling, centres[i]));
      cases_[samples.first + sample] = {fmt::format("{}, sample {}", nominal[i].name, sample + 1),
                                        nominal[i].label,
                                        index,
                                        {},
                                        read.settings,
                                        samples.cases.back()};
    }
    count_one();
  }
}

/// Each sample may raise a warning with figures of its own, so only the first few are passed on.
void Plan::warn_of_samples() {
  constexpr std::size_t most_passed_on = 3;
  std::size_t passed_on = 0;
  for (const std::string& warning : context_->warnings) {
    if (std::ranges::count(warnings_, warning) > 0 || ++passed_on > most_passed_on) continue;
    const bool at_flag = warning.starts_with("--set ");
    warnings_.push_back("in a sample of [uncertainty], " +
                        warning.substr(at_flag ? warning.find(' ') + 1 : 0));
  }
}

void Plan::solve_samples(const ProgressReport& progress) const {
  std::vector<const SampledCase*> all;
  for (const CaseSamples& samples : *samples_) {
    for (const auto& one : samples.cases) all.push_back(one.get());
  }
  for_each_index(
      all.size(), [&](std::size_t index) { all[index]->solved(); }, "solving the samples",
      progress);
}

}  // namespace upsetmc::model
