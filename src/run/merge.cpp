#include "run/merge.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "run/study_difference.hpp"
#include "store/reader.hpp"
#include "store/writer.hpp"

namespace upsetmc::run {
namespace {

const char* const one_run_only = "merge the shards of one run, each once";

void check_same_study(const model::Plan& shard, const std::string& path, const model::Plan& first,
                      const std::string& first_path) {
  const auto difference = [&](Verdict verdict) {
    return first_difference(shard, first, first_path, Trials::must_match, verdict);
  };
  const auto any = difference(Verdict::must_match);
  if (!any) return;
  const auto in_trials = difference(Verdict::may_differ);
  if (!in_trials) {
    throw InputError({path}, *any,
                     "give each shard's command again with --resume and the value that you want, "
                     "which repeats no trials");
  }
  throw InputError({path}, *in_trials,
                   shard.source().version == first.source().version
                       ? one_run_only
                       : "the two were begun by different releases, whose defaults may differ; "
                         "run every shard with one release");
}

/// The headers by shard number, once the shards are known to belong together.
std::map<std::uint64_t, store::Header> check_shards(std::span<const std::string> paths,
                                                    const store::Reader& first,
                                                    const model::Plan& plan) {
  const study::Source first_source = first.source();
  const std::uint64_t count = first.header().shard_count;
  std::map<std::uint64_t, store::Header> headers;
  std::map<std::uint64_t, std::string> holders;
  for (const std::string& path : paths) {
    const store::Reader file(path);
    const store::Header& header = file.header();
    const study::Source source = file.source();
    if (source.path != first_source.path || source.overrides != first_source.overrides ||
        source.files != first_source.files || source.version != first_source.version) {
      check_same_study(model::Plan(source, plan.model_kinds()), path, plan, first.path());
    }
    if (header.shard_count != count) {
      throw InputError({path},
                       fmt::format("it is shard {}/{} but {} is shard {}/{}, so they may overlap",
                                   header.shard_index, header.shard_count, first.path(),
                                   first.header().shard_index, count),
                       one_run_only);
    }
    const auto [holder, added] = holders.emplace(header.shard_index, path);
    if (!added) {
      throw InputError({path},
                       fmt::format("it overlaps {}: both hold shard {}/{}", holder->second,
                                   header.shard_index, count),
                       one_run_only);
    }
    headers[header.shard_index] = header;
  }
  return headers;
}

/// "shards 1/9 and 3/9 to 8/9 are missing"; empty if `shards` is.
std::string shards_that_are(const store::BlockSet& shards, std::uint64_t count, const char* state) {
  std::vector<std::string> names;
  for (const auto& [begin, end] : shards.ranges()) {
    const bool long_run = end - begin > 3;
    if (long_run) names.push_back(fmt::format("{0}/{2} to {1}/{2}", begin, end - 1, count));
    for (std::uint64_t index = begin; !long_run && index < end; ++index) {
      names.push_back(fmt::format("{}/{}", index, count));
    }
  }
  if (names.empty()) return "";
  const bool one = shards.size() == 1;
  return fmt::format("{} {} {} {}", one ? "shard" : "shards", listed(names, "and", 100),
                     one ? "is" : "are", state);
}

/// Empty when all the shards are there and finished.
std::string what_is_lacking(const std::map<std::uint64_t, store::Header>& headers) {
  const std::uint64_t count = headers.begin()->second.shard_count;
  store::BlockSet missing;
  store::BlockSet unfinished;
  for (std::uint64_t index = 0; index < count; ++index) {
    const auto header = headers.find(index);
    if (header != headers.end() && header->second.complete != 0) continue;
    std::ignore = (header == headers.end() ? missing : unfinished).add({index, index + 1});
  }
  std::vector<std::string> clauses{shards_that_are(missing, count, "missing"),
                                   shards_that_are(unfinished, count, "unfinished")};
  std::erase(clauses, "");
  return listed(clauses);
}

/// Cases go in batches, so that neither the open files nor the memory grow with the job.
void merge_cases(std::span<const std::string> paths, const model::Plan& plan,
                 store::Writer& writer) {
  constexpr std::size_t batch = 512;
  const std::size_t count = plan.cases().size();
  for (std::size_t first = 0; first < count; first += batch) {
    std::map<std::size_t, store::StoredCase> merged;
    for (const std::string& path : paths) {
      const store::Reader file(path);
      for (std::size_t index = first; index < std::min(count, first + batch); ++index) {
        const auto part = file.read(index);
        if (!part) continue;
        const auto [whole, added] = merged.try_emplace(index, *part);
        if (added) continue;
        if (whole->second.method.block_trials != part->method.block_trials ||
            !whole->second.state.add(part->state)) {
          throw InputError({path},
                           fmt::format("its blocks of case {} do not fit the other shards'", index),
                           "run every shard with the same version of upsetmc");
        }
      }
    }
    for (const auto& [index, whole] : merged) writer.write(index, plan.cases()[index].name, whole);
  }
}

}  // namespace

void merge(std::span<const std::string> paths, std::span<const model::ModelKind> model_kinds,
           const MergeOptions& options) {
  store::Destination destination(options.output);
  if (destination.exists() && !options.force) {
    throw InputError({destination.name()}, "the file exists", "add --force to replace it");
  }
  const store::Reader first(paths.front());
  const model::Plan plan(first.source(), model_kinds);
  const auto headers = check_shards(paths, first, plan);
  const std::string lacking = what_is_lacking(headers);
  if (!lacking.empty()) {
    if (!options.allow_partial) {
      throw InputError({}, lacking,
                       "finish the run, or add --allow-partial to merge what there is");
    }
    options.warn(lacking + "; `upsetmc run --resume` can finish the merged file");
  }

  store::Header header = first.header();
  header.shard_index = 0;
  header.shard_count = 1;
  header.complete = lacking.empty() ? 1 : 0;
  header.wall_seconds = 0;
  header.mixed_streams = 0;
  std::uint64_t stopped_ranks = 0;
  for (const auto& [index, shard] : headers) {
    join_headers(header, shard, options.warn);
    stopped_ranks += shard.complete == 0 ? shard.ranks : 0;
  }
  // The summary judges from the ranks how many trials a stop may have dropped.
  header.ranks = std::max(header.ranks, stopped_ranks);
  store::Writer writer(destination, header, plan.source(), plan.study().resolved_text());
  merge_cases(paths, plan, writer);
  writer.publish(header);
}

}  // namespace upsetmc::run
