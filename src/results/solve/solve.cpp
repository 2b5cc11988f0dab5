#include "results/solve/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "base/text.hpp"
#include "results/solve/answer.hpp"

namespace upsetmc::solve {
namespace {

std::vector<findings::CaseSummary> answer_all(const Unknown& unknown, const Target& target) {
  const std::vector<model::PlannedCase>& cases = unknown.plan().cases();
  std::vector<findings::CaseSummary> answers(cases.size());
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic) if (cases.size() > 1)
  for (std::size_t i = 0; i < cases.size(); ++i) {
    try {
      if (!failed) answers[i] = answer(unknown, cases[i], target);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
  return answers;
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

}  // namespace

findings::Summary solve(const study::Source& source, std::span<const model::ModelKind> model_kinds,
                        const std::string& key, const std::string& target,
                        std::vector<std::string>* warnings) {
  const Target wanted = read_target(target);
  const Unknown unknown(source, model_kinds, key);
  const model::Plan& plan = unknown.plan();
  if (!wanted.of_mttf && !wanted.at_hours && !plan.cases().front().settings.mission_hours) {
    throw InputError({"--target"},
                     "an unreliability needs a time, and the study has no run.mission",
                     "end the target with 'at 10 years', or add --set run.mission=10years");
  }

  findings::Summary summary;
  summary.cases = answer_all(unknown, wanted);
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
  summary.columns = {{"answer", unknown.key()},
                     {"scrub_bandwidth_text", "Scrub bandwidth"},
                     {"mttf_hours.exact", "MTTF", findings::Style::duration},
                     {"unreliability.exact", "Unreliability"}};
  if (unknown.was_swept()) {
    summary.notes.push_back(fmt::format("{} is solved for, so it is not swept.", unknown.key()));
  }
  summary.verdict = verdict_of(summary.cases, unknown.key(), wanted);
  summary.answer = summary.verdict;
  if (warnings != nullptr) *warnings = plan.warnings();
  return summary;
}

}  // namespace upsetmc::solve
