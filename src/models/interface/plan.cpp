#include "models/interface/plan.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <set>

#include "base/text.hpp"
#include "models/interface/samples.hpp"
#include "results/findings/name.hpp"

namespace upsetmc::model {
namespace {

/// What each value of each swept key was understood as. A case that has no use for a key still
/// gets its value from the cases that read it.
using SweptReadings = std::map<std::pair<std::string, std::string>, study::Reading>;

/// The unit of an axis: the one that the program holds, but for upset rates, which are quoted by
/// the day.
std::string axis_unit(study::Dimension dimension) {
  return std::string(dimension == study::Dimension::upset_rate ? "/bit/day"
                                                               : program_unit(dimension));
}

findings::Parameter parameter_from(const study::Reading& reading) {
  using Unit = findings::Axis::Unit;
  findings::Parameter parameter{reading.key, reading.text, std::nullopt, {reading.key}};
  if (!reading.dimension) return parameter;
  const bool by_day = reading.dimension == study::Dimension::upset_rate;
  parameter.value = by_day ? reading.value * hours_per_day : reading.value;
  parameter.number = parameter.value;
  if (reading.dimension == study::Dimension::duration) {
    parameter.axis.unit = Unit::hours;
    parameter.unit = "h";
  } else if (reading.dimension == study::Dimension::size) {
    parameter.axis.unit = Unit::bits;
    parameter.number = reading.value / 8;
    parameter.unit = "B";
  } else if (const std::string unit = axis_unit(*reading.dimension); !unit.empty()) {
    parameter.axis.label += " (" + unit + ")";
    parameter.unit = unit;
    for (std::size_t at = 0; (at = parameter.unit.find("²")) != std::string::npos;) {
      parameter.unit.replace(at, std::strlen("²"), "2");
    }
  }
  return parameter;
}

std::string case_name(const PlannedCase& planned, const std::string& otherwise) {
  const std::string swept = findings::name_of(planned.parameters);
  if (swept.empty()) return planned.label.empty() ? otherwise : planned.label;
  return planned.label.empty() ? swept : swept + ", " + planned.label;
}

/// Gathers, over the points, what was understood and what nothing read.
class SweepNotes {
 public:
  void add(const study::Point& point, const findings::Pairs& swept,
           const std::vector<study::Reading>& readings) {
    for (const study::Reading& reading : readings) {
      const auto axis = std::ranges::find_if(swept, [&](const auto& entry) {
        return reading.key.starts_with(entry.first) &&
               (reading.key.size() == entry.first.size() || reading.key[entry.first.size()] == '.');
      });
      if (axis == swept.end()) {
        if (seen_.insert(reading.key).second) understood.emplace_back(reading.key, reading.text);
      } else if (axis->first == reading.key) {
        swept_readings.try_emplace(*axis, reading);
      }
    }
    for (const auto& [key, origin] : point.unread()) {
      ++unread_.try_emplace(key, origin, 0).first->second.second;
    }
  }

  void warn_of_unread(std::size_t points, std::vector<std::string>& warnings) const {
    for (const auto& [key, entry] : unread_) {
      if (entry.second < points) continue;
      warnings.push_back(located(entry.first, printable(key) + " has no effect on any case"));
    }
  }

  findings::Pairs understood;
  SweptReadings swept_readings;

 private:
  std::set<std::string> seen_;
  std::map<std::string, std::pair<Origin, std::size_t>> unread_;
};

}  // namespace

Plan::Plan(const study::Source& source, std::span<const ModelKind> model_kinds,
           std::span<const std::string> changes, const PlanOptions& options)
    : source_{source.folder, source.path, source.overrides, {}, source.version},
      context_(std::make_shared<ReadingContext>(
          model_kinds, std::make_shared<study::Files>(source.folder, source.files, source.version),
          source.version)),
      file_(context_->files->read(source.path, {})),
      study_(context_->parse(*file_, source.overrides)),
      model_kind_(&context_->model_kind_of(study_)),
      samples_(std::make_shared<std::vector<CaseSamples>>()) {
  SweepNotes notes;
  for (std::size_t index = 0; index < study_.point_count(); ++index) {
    const study::Point point = this->point(index, changes);
    PointRead read = read_nominal(point);
    const findings::Pairs swept = point.swept();
    notes.add(point, swept, read.readings);
    std::vector<findings::Parameter> parameters;
    for (const auto& [key, text] : swept) parameters.push_back({key, text, std::nullopt, {key}});
    for (Variant& variant : read.variants) {
      cases_.push_back({"", std::move(variant.label), index, parameters, read.settings,
                        std::move(variant.model)});
    }
    if (options.progress)
      options.progress("reading the sweep's points", index + 1, study_.point_count());
  }
  for (PlannedCase& planned : cases_) {
    for (findings::Parameter& parameter : planned.parameters) {
      const auto reading = notes.swept_readings.find({parameter.key, parameter.text});
      if (reading != notes.swept_readings.end()) parameter = parameter_from(reading->second);
    }
    planned.name = case_name(planned, model_kind_->name);
  }
  understood_ = std::move(notes.understood);
  warnings_ = context_->warnings;
  notes.warn_of_unread(study_.point_count(), warnings_);
  nominal_count_ = cases_.size();
  if (options.samples && study_.has_uncertainty()) add_samples(changes, options.progress);
}

study::Source Plan::source() const {
  study::Source whole = source_;
  whole.files = context_->files->bundle();
  return whole;
}

Plan::Reread Plan::reread(std::size_t point, std::span<const std::string> overrides) const {
  return read_nominal(this->point(point, overrides));
}

}  // namespace upsetmc::model
