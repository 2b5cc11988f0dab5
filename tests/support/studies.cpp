#include "support/studies.hpp"

#include <cmath>
#include <map>
#include <stdexcept>

#include "models/interface/blocks.hpp"
#include "models/interface/ks_check.hpp"

namespace upsetmc::testing {

model::Plan read_study(const std::string& text, const std::vector<model::ModelKind>& model_kinds,
                       const std::vector<std::string>& overrides, study::Bundle files) {
  // A plan refers to its models, and tests pass temporaries.
  static std::vector<std::unique_ptr<std::vector<model::ModelKind>>> kept;
  kept.push_back(std::make_unique<std::vector<model::ModelKind>>(model_kinds));
  files["study.toml"] = text;
  return {{"", "study.toml", overrides, std::move(files)}, *kept.back()};
}

std::string refusal(const std::string& text, const std::vector<model::ModelKind>& model_kinds,
                    const std::vector<std::string>& overrides, study::Bundle files) {
  try {
    read_study(text, model_kinds, overrides, std::move(files));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

kernels::Tally simulate(const model::Plan& plan, std::size_t case_index) {
  const model::PlannedCase& planned = plan.cases().at(case_index);
  const std::uint64_t size = planned.model->simulation().value().block_trials;
  const model::BlockRunner runner = planned.model->prepare({});
  kernels::Tally tally = model::empty_tally(planned.settings);
  for (std::uint64_t block = 0; block < model::block_count(planned.settings.trials, size);
       ++block) {
    runner(model::block_at(planned.settings, case_index, size, block), tally);
  }
  return tally;
}

double ks_p_value(const kernels::Tally& tally, const model::LifetimeCurve& curve) {
  return model::compare(tally, stats::failure_table(tally), curve).p_value();
}

double two_sample_p_value(const kernels::Tally& a, const kernels::Tally& b) {
  const auto size_a = static_cast<double>(a.trials);
  const auto size_b = static_cast<double>(b.trials);
  std::map<std::uint64_t, double> excess;
  for (const auto& bin : a.histogram.bins()) {
    excess[bin.index] += static_cast<double>(bin.count) / size_a;
  }
  for (const auto& bin : b.histogram.bins()) {
    excess[bin.index] -= static_cast<double>(bin.count) / size_b;
  }
  double gap = 0;
  double d = 0;
  for (const auto& [bin, step] : excess) d = std::max(d, std::abs(gap += step));
  const double x = d * std::sqrt(size_a * size_b / (size_a + size_b));
  if (x < 0.2) return 1;
  double p = 0;
  for (int k = 1; k <= 100; ++k) p += (k % 2 == 1 ? 2 : -2) * std::exp(-2.0 * k * k * x * x);
  return p;
}

findings::Findings describe(const model::Plan& plan, std::size_t case_index,
                            const kernels::Tally* tally) {
  const model::PlannedCase& planned = plan.cases().at(case_index);
  const model::Exact exact = planned.model->exact();
  findings::Findings out;
  planned.model->describe({planned.settings, tally, exact.curve.get(), true}, out);
  return out;
}

UsingIsa::UsingIsa(const std::string& name) {
  if (!kernels::select_isa(name)) throw std::invalid_argument(name + " is not available");
}

UsingIsa::~UsingIsa() { kernels::select_isa(kernels::available_isas().front()); }

}  // namespace upsetmc::testing
