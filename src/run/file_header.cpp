#include "run/file_header.hpp"

#include <algorithm>

#include "base/version.hpp"
#include "kernels/core/isa.hpp"

namespace upsetmc::run {

store::Header new_header(const model::Plan& plan) {
  store::Header header;
  header.program_version = program_version;
  header.commit = program_commit;
  header.kind = plan.model_kind().name;
  header.instruction_set = kernels::current_isa();
  header.arithmetic = kernels::fused_arithmetic() ? "fused" : "unfused";
  // A study of the first version is still simulated by the engines of its day.
  header.stream_version = plan.source().version == 1 ? 1 : kernels::stream_version;
  header.seed = plan.cases().front().settings.seed;
  const auto on_boost = static_cast<std::size_t>(std::ranges::count(
      plan.cases(), kernels::Generator::boost,
      [](const model::PlannedCase& planned) { return planned.settings.generator; }));
  header.generator = on_boost == 0 ? "xoshiro" : on_boost == plan.cases().size() ? "boost" : "both";
  header.case_count = plan.cases().size();
  return header;
}

void join_headers(store::Header& header, const store::Header& other, const Warn& warn) {
  header.wall_seconds += other.wall_seconds;
  if (other.mixed_streams != 0 || other.stream_version != header.stream_version ||
      other.arithmetic != header.arithmetic) {
    note_mixed_streams(header, warn);
  }
}

void note_mixed_streams(store::Header& header, const Warn& warn) {
  if (std::exchange(header.mixed_streams, 1) != 0) return;
  warn(
      "the trials come from different stream versions or arithmetic: the statistics are valid, but "
      "will not match an unbroken run bit for bit");
}

}  // namespace upsetmc::run
