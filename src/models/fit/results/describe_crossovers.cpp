#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "models/fit/exact/crossover.hpp"
#include "models/fit/results/describe.hpp"

namespace upsetmc::fit {
namespace {

/// An implementation that names a memory.
struct Contender {
  std::string name;
  double logic_fit;
  const ProtectedMemory* memory;
};

struct Overtaking {
  const Contender* cheaper;
  const Contender* costlier;
  std::optional<double> rate_factor;
  std::optional<double> rate;
  std::optional<double> size_factor;
  std::optional<double> bits;

  bool sought(CrossoverKey varied) const {
    return cheaper->memory->scales(varied) && costlier->memory->scales(varied);
  }
};

Overtaking find_overtaking(const Contender& cheaper, const Contender& costlier) {
  const double extra = costlier.logic_fit - cheaper.logic_fit;
  const ProtectedMemory& memory = *cheaper.memory;
  Overtaking found{&cheaper, &costlier};
  const auto seek = [&](CrossoverKey varied) {
    return found.sought(varied) ? crossover_factor(memory, *costlier.memory, extra, varied)
                                : std::nullopt;
  };
  found.rate_factor = seek(CrossoverKey::upset_rate);
  if (const auto rate = memory.upset_rate(); rate && found.rate_factor) {
    found.rate = *rate * *found.rate_factor;
  }
  if (const auto factor = seek(CrossoverKey::size)) {
    found.bits = memory.bits(*factor);
    found.size_factor = memory.bits(*factor) / memory.bits(1);
  }
  return found;
}

std::string overtaking_sentence(const Overtaking& found) {
  const auto times = [](double factor) {
    return readable_number(factor, 3) + " times the study's";
  };
  std::vector<std::string> ways;
  if (found.rate && found.rate_factor) {
    ways.push_back(fmt::format("from an upset rate of {} ({})",
                               study::format_quantity(*found.rate, study::Dimension::upset_rate, 4),
                               times(*found.rate_factor)));
  } else if (found.rate_factor) {
    ways.push_back(fmt::format("from {} upset rates", times(*found.rate_factor)));
  }
  if (found.bits && found.size_factor) {
    ways.push_back(fmt::format("from a size of {} ({})",
                               study::format_quantity(*found.bits, study::Dimension::size, 4),
                               times(*found.size_factor)));
  }
  const std::string& costlier = found.costlier->name;
  const std::string& cheaper = found.cheaper->name;
  std::string text;
  if (!ways.empty())
    text = fmt::format("{} overtakes {} {}. ", costlier, cheaper, listed(ways, "or"));
  const auto explain = [&](CrossoverKey varied, const std::optional<double>& factor,
                           const char* what) {
    if (!found.sought(varied)) {
      text += fmt::format(
          "A crossover in {0} is not sought, since another file holds the memory's {0}s; "
          "write them in its study. ",
          what);
    } else if (!factor) {
      text += fmt::format("{} does not overtake {} at any multiple of the {}. ", costlier, cheaper,
                          what);
    }
  };
  explain(CrossoverKey::upset_rate, found.rate_factor, "upset rate");
  explain(CrossoverKey::size, found.size_factor, "size");
  return std::string(trimmed(text));
}

/// Spans the study's own value and the crossover, with a margin on each side.
findings::Plot crossover_plot(const std::vector<Contender>& contenders, CrossoverKey varied,
                              const Overtaking& found, double factor) {
  const ProtectedMemory& memory = *found.cheaper->memory;
  const bool by_size = varied == CrossoverKey::size;
  const std::optional<double> rate = memory.upset_rate();
  const auto position = [&](double at) {
    return by_size ? memory.bits(at) : at * (rate ? *rate * hours_per_day : 1);
  };
  findings::Plot plot{by_size ? "FIT against memory size" : "FIT against upset rate",
                      "Logic and memory together. " + overtaking_sentence(found),
                      {by_size ? "Size"
                       : rate  ? "Upset rate (/bit/day)"
                               : "Upset rates over the study's"},
                      {"FIT"}};
  if (by_size) plot.x.unit = findings::Axis::Unit::bits;
  plot.x.logarithmic = plot.y.logarithmic = true;
  const double from = std::log(std::min(factor / 10, 1.0));
  const double to = std::log(std::max(factor * 10, 1.0));
  constexpr int steps = 48;
  for (const Contender& one : contenders) {
    findings::Series series{one.name, findings::Series::Mark::line, plot.series.size()};
    for (int step = 0; step <= steps; ++step) {
      const double at = std::exp(std::lerp(from, to, 1.0 * step / steps));
      const std::optional<double> fit = one.memory->fit(varied, at);
      if (!fit || std::isinf(*fit)) continue;
      series.x.push_back(position(at));
      series.y.push_back(one.logic_fit + *fit);
    }
    plot.series.push_back(std::move(series));
  }
  return plot;
}

std::vector<findings::Datum> overtaking_row(const Overtaking& found) {
  using findings::or_null;
  return {found.costlier->name,       found.cheaper->name, or_null(found.rate),
          or_null(found.rate_factor), or_null(found.bits), or_null(found.size_factor)};
}

}  // namespace

void describe_crossovers(const Assessment& assessment, bool plots, findings::Findings& out) {
  const std::vector<ImplementationFit> standings = assessment.standings(assessment.phases);
  std::vector<Contender> contenders;
  for (std::size_t i = 0; i < standings.size(); ++i) {
    const Implementation& one = assessment.implementations[i];
    if (one.memory) contenders.push_back({one.name, standings[i].logic_fit, &*one.memory});
  }
  std::ranges::stable_sort(contenders, {}, &Contender::logic_fit);
  std::vector<Overtaking> pairs;
  for (auto costlier = contenders.begin(); costlier != contenders.end(); ++costlier) {
    for (auto cheaper = contenders.begin(); cheaper->logic_fit < costlier->logic_fit; ++cheaper) {
      pairs.push_back(find_overtaking(*cheaper, *costlier));
    }
  }

  findings::Table table{"crossovers",
                        "Where costlier logic pays for itself",
                        {{"costlier", "Implementation"},
                         {"cheaper", "Overtakes"},
                         {"upset_rate_per_bit_hour", "Upsets/bit/h"},
                         {"upset_rate_factor", "Rate factor"},
                         {"size_bits", "Size in bits"},
                         {"size_factor", "Size factor"}}};
  for (const Overtaking& found : pairs) {
    table.rows.push_back(overtaking_row(found));
    const bool in_full = found.sought(CrossoverKey::upset_rate) && found.sought(CrossoverKey::size);
    if (pairs.size() <= 6 || !in_full) out.notes.push_back(overtaking_sentence(found));
  }
  // The headline is the last pair: the costliest logic against the next costliest.
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    out.fields.set("crossover." + table.columns[i].key,
                   pairs.empty() ? findings::Datum() : table.rows.back()[i]);
  }
  if (pairs.empty()) return;
  if (pairs.size() == 1) table.shown = findings::Shown::in_details;
  out.tables.push_back(std::move(table));

  const Overtaking& last = pairs.back();
  if (plots && last.rate_factor) {
    out.plots.push_back(
        crossover_plot(contenders, CrossoverKey::upset_rate, last, *last.rate_factor));
  }
  if (plots && last.size_factor) {
    out.plots.push_back(crossover_plot(contenders, CrossoverKey::size, last, *last.size_factor));
  }
}

}  // namespace upsetmc::fit
