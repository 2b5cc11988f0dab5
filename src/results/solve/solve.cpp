#include "results/solve/solve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "models/interface/each_index.hpp"
#include "results/findings/name.hpp"
#include "results/solve/answer.hpp"

namespace upsetmc::solve {
namespace {

using model::Target;

Target target_of(const model::Plan& plan, const std::optional<std::string>& text) {
  const Origin flag{"--target"};
  const model::RunSettings& settings = plan.cases().front().settings;
  if (text) {
    Target target = model::read_target(*text, plan.model_kind(), "", flag);
    model::require_time(target, settings, "", flag);
    return target;
  }
  const Target* const shared = model::shared_target(plan.cases());
  if (shared == nullptr) {
    throw InputError(flag, "it is required, unless all the study's cases have one run.target",
                     "add --target 'mttf >= 15 years', say");
  }
  return *shared;
}

std::size_t count_with(const std::vector<findings::CaseSummary>& cases, const char* verdict) {
  return static_cast<std::size_t>(std::ranges::count_if(cases, [&](const auto& one) {
    return std::get<std::string>(one.fields.get("status")) == verdict;
  }));
}

std::string verdict_of(const std::vector<findings::CaseSummary>& cases, const std::string& key,
                       const Target& target) {
  if (cases.size() == 1) {
    const auto& words = std::get<std::string>(cases[0].fields.get("answer"));
    if (count_with(cases, status::solved) + count_with(cases, status::several_limits) == 0) {
      return fmt::format("The target {} is {}.", target.text(), words);
    }
    return fmt::format("For {}, {} must be {}.", target.text(), key, words);
  }
  std::vector<std::string> parts;
  for (const auto& [verdict, words] : {std::pair{status::solved, "solved"},
                                       {status::several_limits, "with several limits"},
                                       {status::always_met, "always met"},
                                       {status::out_of_reach, "out of reach"},
                                       {status::undecided, "undecided"},
                                       {status::no_exact_curve, "with no exact curve"}}) {
    if (const std::size_t count = count_with(cases, verdict)) {
      parts.push_back(fmt::format("{} {}", readable_count(count), words));
    }
  }
  return fmt::format("Target {}, in {} cases: {}.", target.text(), readable_count(cases.size()),
                     listed(parts));
}

std::string word(const findings::CaseSummary& one, const char* field) {
  const auto* text = std::get_if<std::string>(&one.fields.get(field));
  return text != nullptr ? *text : "";
}

std::string opening_answer(const findings::Summary& summary, const Unknown& unknown,
                           const Target& target, const std::string& mission) {
  const std::vector<findings::CaseSummary>& cases = summary.cases;
  const std::string aim = target.in_words(mission);
  const std::size_t solved = count_with(cases, status::solved);
  if (cases.size() == 1) {
    const std::string words = word(cases[0], "answer");
    if (solved + count_with(cases, status::several_limits) == 0) {
      return fmt::format("The {} is {}.", aim, words);
    }
    const std::string bandwidth = word(cases[0], "scrub_bandwidth_text");
    return fmt::format(
        "To meet the {}, {} must be {}.{}", aim, unknown.key(), words,
        bandwidth.empty() ? "" : " That takes a scrub bandwidth of " + bandwidth + ".");
  }
  if (solved == 0) return summary.verdict;
  std::vector<const findings::CaseSummary*> limits;
  for (const findings::CaseSummary& one : cases) {
    if (word(one, "status") == status::solved) limits.push_back(&one);
  }
  const auto [least, most] = std::ranges::minmax(
      limits, {}, [](const findings::CaseSummary* one) { return one->fields.number("value"); });
  const auto limit_of = [](const findings::CaseSummary* one) {
    return word(*one, "answer") + " for " + findings::case_in_words(*one);
  };
  std::string sentence =
      fmt::format("To meet the {}, {} must be {}", aim, unknown.key(), limit_of(least));
  if (most != least) sentence += ", and " + limit_of(most);
  sentence += solved > 2 ? "; the other limits lie between these." : ".";
  if (solved == cases.size()) return sentence;
  return fmt::format("{} There is no single limit in {} of the {} cases.", sentence,
                     readable_count(cases.size() - solved), readable_count(cases.size()));
}

}  // namespace

findings::Summary solve(const study::Source& source, std::span<const model::ModelKind> model_kinds,
                        const std::string& key, const std::optional<std::string>& target,
                        std::vector<std::string>* warnings, const model::ProgressReport& progress) {
  const Unknown unknown(source, model_kinds, key);
  const model::Plan& plan = unknown.plan();
  const Target wanted = target_of(plan, target);
  const std::string mission =
      unknown.key() == "run.mission" ? "" : model::shared_mission(plan.cases());

  findings::Summary summary;
  summary.cases.resize(plan.cases().size());
  model::for_each_index(
      summary.cases.size(),
      [&](std::size_t i) { summary.cases[i] = answer(unknown, plan.cases()[i], wanted); },
      "solving the cases", progress);
  if (count_with(summary.cases, status::no_exact_curve) == summary.cases.size()) {
    std::string cause = summary.cases.front().notes.front();
    cause.front() = 'n';
    cause.pop_back();
    throw InputError({printable(source.path)}, cause,
                     "solve needs one; put the key under [sweep] and use `upsetmc run`");
  }
  summary.kind = plan.model_kind().name;
  summary.title = plan.study().title();
  summary.understood = plan.understood();
  std::erase_if(summary.understood, [&](const auto& entry) {
    const std::string& name = entry.first;
    const bool only_simulated = name.starts_with("run.") && name != "run.mission";
    return name == unknown.key() || only_simulated;
  });
  summary.fields.set("key", unknown.key());
  summary.fields.set("unit", unknown.unit().empty() ? findings::Datum() : unknown.unit());
  summary.fields.set("target", wanted.text());
  summary.columns = {{"answer", unknown.key()}, {"scrub_bandwidth_text", "Scrub bandwidth"}};
  if (!wanted.of_lifetime || wanted.of_lifetime == model::LifetimeMeasure::failure_rate) {
    summary.columns.push_back(
        {"measured", wanted.heading(mission), wanted.measure.style, findings::Shown::in_details});
  }
  model::TimedMeasure failed = model::lifetime_measure(model::LifetimeMeasure::unreliability);
  failed.at_hours = wanted.at_hours;
  failed.at_text = wanted.at_text;
  summary.columns.push_back({"unreliability.exact", failed.heading(mission)});
  summary.columns.push_back({"mttf_hours.exact", "MTTF", findings::Style::duration});
  if (plan.study().has_uncertainty()) {
    summary.cautions.emplace_back(
        "This holds at the nominal values, and takes no account of [uncertainty].");
  }
  if (unknown.was_swept()) {
    summary.notes.push_back(fmt::format("{} is solved for, so it is not swept.", unknown.key()));
  }
  summary.verdict = verdict_of(summary.cases, unknown.key(), wanted);
  summary.answer = opening_answer(summary, unknown, wanted, mission);
  if (warnings != nullptr) *warnings = plan.warnings();
  return summary;
}

}  // namespace upsetmc::solve
