#include "run/result_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "run/clock.hpp"
#include "run/study_difference.hpp"

namespace upsetmc::run {
namespace {

void check_resumable(const store::Reader& file, const model::Plan& plan, Shard shard) {
  const Origin flag{"--resume"};
  const store::Header& header = file.header();
  if (header.shard_index != shard.index || header.shard_count != shard.count) {
    throw InputError(flag,
                     fmt::format("{} holds shard {}/{}, not {}/{}", file.path(), header.shard_index,
                                 header.shard_count, shard.index, shard.count),
                     "give the same --shard as before");
  }
  const model::Plan stored(file.source(), plan.model_kinds());
  // More trials would move the borders between shards.
  const Trials trials = shard.count > 1 ? Trials::must_match : Trials::may_grow;
  if (const auto difference =
          first_difference(plan, stored, file.path(), trials, Verdict::may_differ)) {
    const bool extends_shard = difference->starts_with("run.trials") && shard.count > 1;
    throw InputError(flag, *difference,
                     extends_shard ? "merge the shards, then extend the merged file"
                                   : "restore it, or write another file with -o");
  }
}

std::optional<store::Reader> open_earlier(store::Destination& destination, const model::Plan& plan,
                                          const Options& options) {
  const auto has_precision = [](const model::PlannedCase& planned) {
    return planned.settings.precision.has_value();
  };
  if (options.shard.count > 1 && std::ranges::any_of(plan.cases(), has_precision)) {
    throw InputError({"--shard"}, "no shard can judge run.precision on its own",
                     "set run.trials in its place, or run without --shard");
  }
  if (!destination.exists() || options.force) return std::nullopt;
  if (!options.resume) {
    throw InputError({destination.name()}, "the file exists",
                     "add --resume to go on with it or --force to replace it, or use -o");
  }
  store::Reader file(destination.name());
  check_resumable(file, plan, options.shard);
  destination.keep_contents();
  return file;
}

/// A finished file takes a new target or confidence, so that `report` says what this run does.
void update_finished(store::Destination& destination, const store::Reader& file,
                     const model::Plan& plan) {
  const auto difference = first_difference(plan, model::Plan(file.source(), plan.model_kinds()),
                                           file.path(), Trials::may_grow, Verdict::must_match);
  if (!difference) {
    destination.tidy();
    return;
  }
  try {
    store::Writer(destination, file.header(), plan.source(), plan.study().resolved_text())
        .publish(file.header());
  } catch (const InputError& error) {
    throw InputError({"--resume"}, *difference + ", which must store the change", error.what());
  }
}

}  // namespace

ResultFile::ResultFile(const model::Plan& plan, const Options& options, int ranks, int threads)
    : options_(options),
      destination_(options.output),
      earlier_(open_earlier(destination_, plan, options)),
      ledger_(plan, options.shard, earlier_ ? &*earlier_ : nullptr),
      header_(new_header(plan)),
      traffic_(static_cast<std::size_t>(ranks)),
      wall_clock_origin_(now_seconds()) {
  if (earlier_ && earlier_->header().complete != 0 && ledger_.finished()) {
    update_finished(destination_, *earlier_, plan);
    return;
  }
  header_.shard_index = options.shard.index;
  header_.shard_count = options.shard.count;
  header_.ranks = static_cast<std::uint64_t>(ranks);
  header_.threads = static_cast<std::uint64_t>(threads);
  if (earlier_) join_headers(header_, earlier_->header(), options.warn);
  wall_clock_origin_ -= header_.wall_seconds;
  writer_.emplace(destination_, header_, plan.source(), plan.study().resolved_text());
}

void ResultFile::enter(const Report& report) {
  if (report.results.empty()) return;
  if (report.fused_arithmetic != (header_.arithmetic == "fused")) {
    note_mixed_streams(header_, options_.warn);
  }
  for (const CaseResult& result : report.results) ledger_.enter(result, *writer_);
}

void ResultFile::count_message(int rank, std::size_t bytes) {
  auto& [messages, total] = traffic_[static_cast<std::size_t>(rank)];
  header_.most_messages = std::max(header_.most_messages, ++messages);
  header_.most_message_bytes = std::max(header_.most_message_bytes, total += bytes);
}

void ResultFile::checkpoint() {
  save();
  writer_->start_draft();
}

void ResultFile::save() {
  ledger_.write_unfinished(*writer_);
  header_.complete = ledger_.finished() ? 1 : 0;
  header_.wall_seconds = now_seconds() - wall_clock_origin_;
  writer_->publish(header_);
}

}  // namespace upsetmc::run
