#include "models/code/results/describe.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/text.hpp"
#include "models/code/read/read_code.hpp"
#include "models/code/results/sample.hpp"
#include "models/interface/estimate_fields.hpp"
#include "results/findings/bars.hpp"
#include "results/findings/wording.hpp"

namespace upsetmc::code {
namespace {

using findings::Datum;
using kernels::code::ErrorLaw;

std::string unit_of_errors(const kernels::code::Code& code) {
  return code.symbol_bits == 1 ? "bit" : "symbol";
}

/// Completes "A word ...".
std::string law_in_words(const Design& design) {
  const ErrorLaw& law = design.law;
  switch (law.kind) {
    case ErrorLaw::Kind::wrong_symbols:
      return fmt::format("with {} wrong {}{}", law.count, unit_of_errors(design.code),
                         law.count == 1 ? "" : "s");
    case ErrorLaw::Kind::bit_error_rate:
      return "at a bit error rate of " + readable_number(law.rate);
    case ErrorLaw::Kind::one_chip:
      return fmt::format("with errors in the {} bits of one chip", law.count);
    case ErrorLaw::Kind::random_word:
      break;
  }
  return "whose bits are all random";
}

std::optional<Counted> count_outcomes(const Design& design) {
  switch (design.law.kind) {
    case ErrorLaw::Kind::wrong_symbols:
      return count_wrong_symbols(design.code, design.law.count);
    case ErrorLaw::Kind::bit_error_rate:
      return Counted{design.by_bits->under_bit_error_rate(design.law.rate)};
    case ErrorLaw::Kind::one_chip:
      return count_chip_faults(design.code, design.law.count);
    case ErrorLaw::Kind::random_word:
      break;
  }
  return count_random_words(design.code);
}

void describe_code(const Design& design, findings::Record& fields) {
  const kernels::code::Code& code = design.code;
  fields.set("code", code_name(code));
  fields.set("errors", law_in_words(design));
  fields.set("data_bits", std::uint64_t{code.data_bits});
  fields.set("check_bits", std::uint64_t{code.check_bits});
  fields.set("corrects", std::uint64_t{code.corrects});
  fields.set("detects", std::uint64_t{code.detects});
}

void describe_shares(const std::optional<Counted>& counted, const std::optional<Sample>& sample,
                     double confidence, findings::Findings& out) {
  using enum kernels::code::Outcome;
  const Shares shares = counted ? counted->shares : Shares{.exact = false};
  const auto set = [&](const std::string& key, const stats::Estimate& estimate, bool is_exact,
                       double exact) {
    model::set_estimate(out.fields, key, estimate);
    out.fields.set(key + ".exact", is_exact ? Datum(exact) : Datum());
  };
  const auto sampled = [&](Outcomes outcomes) {
    return sample ? sample->probability(outcomes, confidence) : stats::Estimate();
  };
  const auto rest = [](const std::optional<double>& share) {
    return share ? std::optional(1 - *share) : std::nullopt;
  };
  // No error in an estimate this small could show in the figures of the detected share.
  const bool hardly_silent = counted && shares.silent() < 1e-20 * shares.failed();
  const stats::Estimate failed = sampled({detected, miscorrected, undetected});
  set("corrected", {rest(failed.value), failed.std_error, rest(failed.high), rest(failed.low)},
      counted.has_value(), shares.corrected);
  set("due", sampled({detected}), shares.exact || hardly_silent, shares.detected);
  set("sdc", sampled({miscorrected, undetected}), shares.exact, shares.silent());
  set("uncorrectable", failed, counted.has_value(), shares.failed());
  set("miscorrected", sampled({miscorrected}), shares.exact, shares.miscorrected);
  set("undetected", sampled({undetected}), shares.exact, shares.undetected);

  const bool estimated = counted && !shares.exact;
  out.fields.set("approximate.due", estimated ? Datum(shares.detected) : Datum());
  out.fields.set("approximate.sdc", estimated ? Datum(shares.silent()) : Datum());
  if (estimated) {
    out.notes.emplace_back(
        "This code is too large for its silent patterns to be counted. The approximate figures are "
        "those of a typical code of its size and distance.");
  } else if (!counted) {
    out.notes.emplace_back("This code corrects too many patterns for a chip's to be counted.");
  }
  std::size_t index = 0;
  for (const char* part : {"all", "corrected", "detected", "miscorrected", "undetected"}) {
    out.fields.set(std::string("patterns.") + part,
                   counted && counted->counts ? Datum((*counted->counts)[index++]) : Datum());
  }
}

void describe_dead_chips(const Design& design, findings::Record& fields) {
  kernels::code::Decoder decoder(design.code);
  std::vector<std::uint32_t> bits(design.law.count);
  std::uint64_t chips = 0, silent = 0;
  for (; chips * bits.size() < design.code.word_bits(); ++chips) {
    std::iota(bits.begin(), bits.end(), chips * bits.size());
    silent += is_silent(decoder.decode_bits(bits)) ? 1 : 0;
  }
  fields.set("chips", chips);
  fields.set("chips_silent_when_all_bits_flip", silent);
}

void describe_weights(const Design& design, bool plots, findings::Findings& out) {
  const kernels::code::Code& code = design.code;
  const std::uint32_t last = std::min(code.detects + 4, code.symbols());
  const std::uint32_t first = std::max({code.corrects, 1U, std::max(last, 12U) - 11});
  const std::vector<Shares> by_weight =
      code.symbol_bits == 1 ? design.by_bits->up_to(last) : shares_by_wrong_symbols(code, last);
  const std::string title =
      fmt::format("{}: outcomes by the number of wrong {}s", code_name(code), unit_of_errors(code));
  findings::Table table{"by_errors",
                        title,
                        {{"errors", "Errors"},
                         {"corrected", "Corrected"},
                         {"due", "DUE"},
                         {"sdc", "SDC"},
                         {"exact", "Exact"}}};
  constexpr auto bars = findings::Series::Mark::bars;
  findings::Plot plot{title,
                      by_weight[last].exact ? "Exact values." : "The split is approximate.",
                      {fmt::format("Wrong {}s", unit_of_errors(code))},
                      {"Share of patterns (%)"},
                      {{"corrected", bars, 2}, {"DUE", bars, 0}, {"SDC", bars, 1}}};
  for (std::uint32_t weight = first; weight <= last; ++weight) {
    const Shares& shares = by_weight[weight];
    table.rows.push_back(
        {std::uint64_t{weight}, shares.corrected, shares.detected, shares.silent(), shares.exact});
    findings::add_category(plot, std::to_string(weight),
                           {100 * shares.corrected, 100 * shares.detected, 100 * shares.silent()});
  }
  out.tables.push_back(std::move(table));
  if (plots) out.plots.push_back(std::move(plot));
}

}  // namespace

void describe_word(const Design& design, const model::CaseOutcome& outcome,
                   findings::Findings& out) {
  const std::optional<Counted> counted = count_outcomes(design);
  std::optional<Sample> sample;
  if (outcome.tally != nullptr && outcome.tally->trials > 0) sample.emplace(design, *outcome.tally);
  describe_code(design, out.fields);
  describe_shares(counted, sample, outcome.settings.confidence, out);
  if (design.law.kind == ErrorLaw::Kind::one_chip) describe_dead_chips(design, out.fields);
  describe_weights(design, outcome.plots, out);
  if (!sample) return;

  out.fields.set("check.p_value", counted ? Datum(sample->p_value(counted->shares)) : Datum());
  out.fields.set("check.rejected", {});
  const Outcomes silent = {kernels::code::Outcome::miscorrected,
                           kernels::code::Outcome::undetected};
  if (!sample->allows(silent) || out.fields.number("sdc.exact") == 0.0) return;
  if (const auto caution = findings::few_events_caution("The simulated SDC", sample->count(silent),
                                                        outcome.tally->trials, "silent word")) {
    (out.fields.number("sdc.exact") ? out.detail_notes : out.cautions).push_back(*caution);
  }
}

}  // namespace upsetmc::code
