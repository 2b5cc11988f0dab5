#include "run/study_difference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace upsetmc::run {
namespace {

std::vector<study::Reading> readings_at(const model::Plan& plan, std::size_t point,
                                        Verdict verdict) {
  model::PointRead read = plan.reread(point);
  read.readings.insert(read.readings.end(), read.included_readings.begin(),
                       read.included_readings.end());
  if (verdict == Verdict::must_match) return std::move(read.readings);
  // These two change what is said of the trials, unless the confidence decides where they stop.
  const bool has_precision =
      std::ranges::count(read.readings, "run.precision", &study::Reading::key) > 0;
  std::erase_if(read.readings, [&](const study::Reading& reading) {
    return reading.key == "run.target" || (reading.key == "run.confidence" && !has_precision);
  });
  return std::move(read.readings);
}

std::optional<std::string> difference_at(const std::vector<study::Reading>& here,
                                         const std::vector<study::Reading>& there,
                                         const std::string& stored_name, Trials trials) {
  const auto differs = [&](const std::string& key, const std::string& now,
                           const std::string& before) {
    return printable(fmt::format("{} is {} here but {} in {}", key, now, before, stored_name));
  };
  std::map<std::string, const study::Reading*> unmatched;
  for (const study::Reading& reading : there) unmatched[reading.key] = &reading;
  for (const study::Reading& now : here) {
    const auto found = unmatched.extract(now.key);
    if (!found) return differs(now.key, now.text, "not set");
    const study::Reading& before = *found.mapped();
    if (now.identity == before.identity) continue;
    if (now.key == "run.trials" && trials == Trials::may_grow && now.value > before.value) continue;
    if (now.text != before.text) return differs(now.key, now.text, before.text);
    return printable(
        fmt::format("{} ({}) is not the same as in {}", now.key, now.text, stored_name));
  }
  if (!unmatched.empty()) {
    return differs(unmatched.begin()->first, "not set", unmatched.begin()->second->text);
  }
  // Counters and traces refer to components by position, so their order is part of the model.
  for (std::size_t i = 0; i < here.size(); ++i) {
    if (here[i].key == there[i].key) continue;
    return printable(fmt::format("{} comes in another order than in {}", here[i].key, stored_name));
  }
  return std::nullopt;
}

std::string sweep_size(const model::Plan& plan) {
  std::vector<std::string> keys;
  for (const auto& parameter : plan.cases().front().parameters) keys.push_back(parameter.key);
  if (keys.empty()) return "no sweep";
  return fmt::format("a sweep of {} points over {}", plan.study().point_count(), listed(keys));
}

}  // namespace

std::optional<std::string> first_difference(const model::Plan& other, const model::Plan& stored,
                                            const std::string& stored_name, Trials trials,
                                            Verdict verdict) {
  if (other.model_kind().name != stored.model_kind().name) {
    return fmt::format("the model is [{}] here but [{}] in {}", other.model_kind().name,
                       stored.model_kind().name, stored_name);
  }
  const std::size_t points = other.study().point_count();
  if (points != stored.study().point_count()) {
    return fmt::format("there is {} here but {} in {}", sweep_size(other), sweep_size(stored),
                       stored_name);
  }
  for (std::size_t point = 0; point < points; ++point) {
    auto difference = difference_at(readings_at(other, point, verdict),
                                    readings_at(stored, point, verdict), stored_name, trials);
    if (difference) return difference;
  }
  return std::nullopt;
}

}  // namespace upsetmc::run
