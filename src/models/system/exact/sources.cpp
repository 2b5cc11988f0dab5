#include "models/system/exact/sources.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "models/system/exact/chain/occupancy.hpp"
#include "models/system/exact/chain/tested_chain.hpp"

namespace upsetmc::system {
namespace {

/// A lifetime's distribution at one time.
struct Fate {
  double fails = 0;
  double works = 1;
  double density = 0;
};

struct LifetimeLaw {
  std::function<Fate(double hours)> at;
  double typical_hours = 1;
  double last_hours = 745;
};

LifetimeLaw exponential_law(double rate) {
  const double life = rate > 0 ? 1 / rate : 1;
  const auto at = [rate](double hours) {
    const double exponent = rate > 0 ? -rate * hours : 0;
    return Fate{-std::expm1(exponent), std::exp(exponent), rate * std::exp(exponent)};
  };
  return {at, life, 745 * life};
}

LifetimeLaw weibull_law(const Ageing& law) {
  const auto at = [law](double hours) {
    const double age = hours - law.delay;
    if (age <= 0) return Fate{};
    const double hazard = std::pow(age / law.scale, law.shape);
    const double works = std::exp(-hazard);
    return Fate{-std::expm1(-hazard), works, works > 0 ? law.shape * hazard / age * works : 0};
  };
  return {at, law.delay + law.scale, law.delay + law.scale * std::pow(745.0, 1 / law.shape)};
}

LifetimeLaw lognormal_law(const Ageing& law) {
  const auto at = [law](double hours) {
    if (hours <= 0) return Fate{};
    const double width = law.shape * std::numbers::sqrt2;
    const double x = std::log(hours / law.scale) / width;
    return Fate{std::erfc(-x) / 2, std::erfc(x) / 2,
                std::exp(-x * x) * std::numbers::inv_sqrtpi / (width * hours)};
  };
  return {at, law.scale, law.scale * std::exp(39 * law.shape)};
}

LifetimeLaw external_law(const Design& design, Node node, Question question) {
  constexpr const char* remedy = "For an exact answer, give that component a rate.";
  const std::string name = in_quotes(design.names[node]);
  if (question == Question::availability) throw Unsolved(name + " is a memory", remedy);
  const model::Exact exact = design.externals[node]->exact();
  if (!exact.curve) throw Unsolved(fmt::format("{} has none: {}", name, exact.why_none), remedy);
  const auto at = [curve = exact.curve](double hours) {
    if (std::isinf(hours)) return Fate{curve->eventual_failure(), 1 - curve->eventual_failure()};
    const double fails = curve->unreliability(hours);
    return Fate{fails, fails < 0.5 ? 1 - fails : curve->reliability(hours)};
  };
  const double life = std::isfinite(exact.curve->mttf()) ? exact.curve->mttf() : 1;
  return {at, life, 745 * life};
}

void require_constant_rates(const Design& design, const Module& module) {
  for (Node node = 0; node < module.tree.first_gate(); ++node) {
    const Component& part = module.tree.components[node];
    const std::string name = in_quotes(design.names[module.originals[node]]);
    if (part.ages() || part.external) {
      throw Unsolved(name + " ages, and depends on repair, a spare or the order of failures",
                     "For an exact answer, give it a rate or an Erlang law.");
    }
    if (part.repair_hours > 0) {
      throw Unsolved(name + " has a fixed repair time",
                     "For an exact answer, give it a repair_time, which is exponential.");
    }
  }
}

}  // namespace

Source module_source(const Design& design, const Module& module, std::uint64_t most_states,
                     double until) {
  require_constant_rates(design, module);
  Chain chain = build_chain(module, most_states);
  Source source{.patterns = chain.patterns,
                .changes = chain.changes,
                .states = chain.labels.size(),
                .work = chain.work};
  const auto take = [&](const auto& solved) {
    source.at = [solved](double hours, std::span<double> out) { solved->at(hours, out); };
    source.first_hours = solved->first_hours();
    source.last_hours = solved->last_hours();
    source.work += solved->work();
  };
  if (!chain.tests.empty()) {
    for (const Chain::Test& test : chain.tests) source.tests.push_back(test.times);
    const auto solved = std::make_shared<const TestedChain>(std::move(chain), until);
    take(solved);
    source.long_run = [solved] {
      return [solved](double hours, std::span<double> out) { solved->in_long_run(hours, out); };
    };
    return source;
  }
  take(std::make_shared<const Occupancy>(chain, until));
  if (!module.tree.availability) return source;
  source.long_run = [kept = std::move(chain)] {
    return [readouts = long_run_readouts(kept)](double, std::span<double> out) {
      std::ranges::copy(readouts, out.begin());
    };
  };
  return source;
}

Source component_source(const Design& design, Node component, Question question) {
  const Component& part = design.tree->components[component];
  const LifetimeLaw law = part.external  ? external_law(design, component, question)
                          : !part.ages() ? exponential_law(part.rate)
                          : part.ageing.law == Ageing::Law::weibull ? weibull_law(part.ageing)
                                                                    : lognormal_law(part.ageing);
  Source source{.patterns = {Pattern{false}, Pattern{true}},
                .first_hours = law.typical_hours,
                .last_hours = law.last_hours};
  if (question == Question::availability && part.wears()) source.changes = {{0, 1}};
  source.at = [fate = law.at, start = part.failed_at_start, exposure = part.exposure,
               coverage = part.coverage](double hours, std::span<double> out) {
    const Fate now = fate(hours);
    const double fails = start + (1 - start) * exposure * now.fails;
    out[0] = (1 - coverage) * fails;
    out[1] = (1 - start) * (1 - exposure + exposure * now.works);
    out[2] = coverage * fails;
    if (out.size() > 3) out[3] = (1 - start) * exposure * now.density;
  };
  source.long_run = [at = source.at] {
    return [at](double, std::span<double> out) { at(kernels::never, out); };
  };
  return source;
}

}  // namespace upsetmc::system
