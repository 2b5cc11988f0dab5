#include "models/code/model_kind.hpp"

#include <algorithm>
#include <bit>

#include "models/code/read/read.hpp"
#include "models/code/results/conclude.hpp"
#include "models/code/results/describe.hpp"

namespace upsetmc::code {
namespace {

class CodeCase : public model::Case {
 public:
  explicit CodeCase(Design design) : design_(std::move(design)) {}

  std::optional<model::Simulation> simulation() const override {
    using Kind = kernels::code::ErrorLaw::Kind;
    constexpr double seconds_per_block = 2e-3;
    const auto& [code, law, by_bits] = design_;
    double errors = law.kind == Kind::random_word ? code.symbols() : law.count;
    if (law.kind == Kind::bit_error_rate) errors = code.detects + law.rate * code.word_bits();
    const double seconds = kernels::code::seconds_to_decode(code, errors);
    const auto trials = static_cast<std::uint64_t>(seconds_per_block / seconds) + 1;
    return model::Simulation{law.kind == Kind::bit_error_rate ? "stratified" : "direct",
                             std::bit_floor(trials), seconds};
  }

  model::BlockRunner prepare(const kernels::StopToken& /*stop*/) const override {
    return kernels::code::PatternSampler(design_.code, design_.law);
  }

  void describe(const model::CaseOutcome& outcome, findings::Findings& out) const override {
    describe_word(design_, outcome, out);
  }

 private:
  Design design_;
};

/// `run.precision` is judged by the rarer of the two kinds of failure that have been seen.
std::uint64_t rarer_failures(const kernels::Tally& tally) {
  std::uint64_t flagged = 0, silent = 0;
  for (std::size_t counter = 0; counter < tally.counters.size(); ++counter) {
    const auto outcome =
        static_cast<kernels::code::Outcome>(counter % kernels::code::outcome_count);
    if (outcome == kernels::code::Outcome::detected) flagged += tally.counters[counter];
    if (is_silent(outcome)) silent += tally.counters[counter];
  }
  return flagged > 0 && silent > 0 ? std::min(flagged, silent) : flagged + silent;
}

}  // namespace

model::ModelKind model_kind() {
  model::ModelKind kind{.name = "code",
                        .heading = "Error-correcting codes",
                        .first_example = "code-hamming-hsiao",
                        .lifetimes = false};
  kind.read = [](model::Input& input) {
    return std::vector<model::Variant>{{"", std::make_shared<CodeCase>(read_design(input))}};
  };
  kind.conclude = conclude_words;
  kind.failures = rarer_failures;
  for (const auto& [field, label] : {std::pair{"sdc", "probability of silent corruption"},
                                     {"due", "probability of a detected failure"},
                                     {"uncorrectable", "probability of an uncorrectable word"}}) {
    kind.measures.push_back(
        {.names = {field}, .field = field, .label = label, .is_probability = true});
  }
  return kind;
}

}  // namespace upsetmc::code
