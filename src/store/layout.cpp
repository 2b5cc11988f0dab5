#include "store/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "results/stats/failure_table.hpp"

namespace upsetmc::store {
namespace {

using Integers = std::vector<std::uint64_t>;

std::string numbered(std::size_t index) { return fmt::format("{:06}", index); }

void require(bool holds, const char* otherwise) {
  if (!holds) throw Hdf5Error(otherwise);
}

/// Calls `visit` with each attribute's name and member.
template <class AnyHeader, class Visit>
void each_header_field(AnyHeader& header, Visit visit) {
  visit("program_version", header.program_version);
  visit("commit", header.commit);
  visit("kind", header.kind);
  visit("instruction_set", header.instruction_set);
  visit("arithmetic", header.arithmetic);
  visit("stream_version", header.stream_version);
  visit("mixed_streams", header.mixed_streams);
  visit("seed", header.seed);
  visit("case_count", header.case_count);
  visit("complete", header.complete);
  visit("shard_index", header.shard_index);
  visit("shard_count", header.shard_count);
  visit("ranks", header.ranks);
  visit("threads", header.threads);
  visit("most_messages", header.most_messages);
  visit("most_message_bytes", header.most_message_bytes);
  visit("wall_seconds", header.wall_seconds);
}

template <class AnyTally, class Visit>
void each_lifetime_field(AnyTally& tally, Visit visit) {
  visit("censored", tally.censored);
  visit("never_failing", tally.immortal);
  visit("mission_failures", tally.mission_failures);
  visit("mission_hours", tally.mission_hours);
  visit("horizon_hours", tally.horizon_hours);
}

auto writing_to(const Group& group) {
  return [&group](const char* name, const auto& value) { group.set_attribute(name, value); };
}

auto reading_from(const Group& group) {
  return [&group](const char* name, auto& value) {
    value = group.attribute<std::remove_reference_t<decltype(value)>>(name);
  };
}

/// The index of the first limb that is not zero, then the limbs up to the last such.
Integers packed(const kernels::ExactSum& sum) {
  std::size_t first = 0;
  std::size_t end = sum.limbs.size();
  while (end > 0 && sum.limbs[end - 1] == 0) --end;
  while (first < end && sum.limbs[first] == 0) ++first;
  Integers words{first};
  for (std::size_t i = first; i < end; ++i) words.push_back(sum.limbs[i]);
  return words;
}

kernels::ExactSum unpacked(const Integers& words) {
  kernels::ExactSum sum;
  require(!words.empty() && words[0] <= sum.limbs.size() &&
              words.size() - 1 <= sum.limbs.size() - words[0],
          "an exact sum is out of range");
  std::copy(words.begin() + 1, words.end(), sum.limbs.begin() + words[0]);
  return sum;
}

void write_events(const Group& group, const std::vector<kernels::TraceEvent>& events) {
  const auto write_column = [&]<class T>(const char* name, T kernels::TraceEvent::*member) {
    std::vector<T> column;
    column.reserve(events.size());
    for (const kernels::TraceEvent& event : events) column.push_back(event.*member);
    group.write(name, column);
  };
  write_column("trial", &kernels::TraceEvent::trial);
  write_column("hours", &kernels::TraceEvent::hours);
  write_column("kind", &kernels::TraceEvent::kind);
  write_column("element", &kernels::TraceEvent::element);
}

std::vector<kernels::TraceEvent> read_events(const Group& group) {
  std::vector<kernels::TraceEvent> events;
  const auto read_column = [&]<class T>(const char* name, T kernels::TraceEvent::*member) {
    const std::vector<T> column = group.read<T>(name);
    require(events.empty() || events.size() == column.size(), "the traces differ in length");
    events.resize(column.size());
    for (std::size_t i = 0; i < column.size(); ++i) events[i].*member = column[i];
  };
  read_column("trial", &kernels::TraceEvent::trial);
  read_column("hours", &kernels::TraceEvent::hours);
  read_column("kind", &kernels::TraceEvent::kind);
  read_column("element", &kernels::TraceEvent::element);
  return events;
}

void write_tally(const Group& group, const kernels::Tally& tally, bool lifetimes) {
  group.set_attribute("trials", tally.trials);
  if (!tally.counters.empty()) group.write("counters", tally.counters);
  if (!tally.events.empty()) write_events(group.add_child("traces"), tally.events);
  if (!lifetimes) return;
  each_lifetime_field(tally, writing_to(group));
  group.set_attribute("sum_hours", static_cast<double>(tally.sum.value()));
  group.set_attribute("sum_of_squares", static_cast<double>(tally.sum_of_squares.value()));
  group.set_attribute("sum_hours_exact", packed(tally.sum));
  group.set_attribute("sum_of_squares_exact", packed(tally.sum_of_squares));
  const stats::FailureTable table = stats::failure_table(tally);
  group.write("edges_hours", table.edges);
  group.write("counts", table.counts);
}

void read_histogram(const Group& group, kernels::Tally& tally) {
  using kernels::Histogram;
  const auto edges = group.read<double>("edges_hours");
  const auto counts = group.read<std::uint64_t>("counts");
  require(edges.size() == counts.size() + 1, "edges_hours and counts differ in length");
  std::uint64_t failures = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    require(!std::signbit(edges[i]) && edges[i] < edges[i + 1] && std::isfinite(edges[i + 1]),
            "edges_hours does not ascend");
    if (counts[i] == 0) continue;
    const std::uint64_t bin = Histogram::bin_of(edges[i]);
    require(edges[i] == Histogram::lower_edge(bin) &&
                edges[i + 1] == std::min(Histogram::lower_edge(bin + 1), tally.horizon_hours),
            "edges_hours is off the grid");
    tally.histogram.add(bin, counts[i]);
    failures += counts[i];
  }
  require(tally.censored <= tally.trials && failures == tally.failures() &&
              tally.immortal <= tally.censored && tally.mission_failures <= failures,
          "the counts do not add up to the trials");
}

kernels::Tally read_tally(const Group& group) {
  kernels::Tally tally;
  tally.trials = group.attribute<std::uint64_t>("trials");
  if (group.has("counters")) tally.counters = group.read<std::uint64_t>("counters");
  if (group.has("traces")) tally.events = read_events(group.child("traces"));
  if (!group.has_attribute("censored")) return tally;
  each_lifetime_field(tally, reading_from(group));
  tally.sum = unpacked(group.attribute<Integers>("sum_hours_exact"));
  tally.sum_of_squares = unpacked(group.attribute<Integers>("sum_of_squares_exact"));
  read_histogram(group, tally);
  return tally;
}

std::optional<Group> case_group(const Group& root, std::size_t index) {
  const std::string path = "cases/" + numbered(index);
  return root.has(path) ? std::optional(root.child(path)) : std::nullopt;
}

CaseProgress progress_of(const Group& group) {
  CaseProgress progress{
      {group.attribute<std::string>("engine"), group.attribute<std::uint64_t>("block_trials"),
       group.has_attribute("censored")},
      {},
      group.attribute<std::uint64_t>("trials")};
  const auto ends = group.attribute<Integers>("blocks_done");
  require(ends.size() % 2 == 0, "blocks_done is not a list of ranges");
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    require(progress.done.add({ends[i], ends[i + 1]}), "blocks_done overlaps itself");
  }
  const std::uint64_t size = progress.method.block_trials;
  require(
      size > 0 && progress.trials > 0 && (progress.trials - 1) / size + 1 == progress.done.size(),
      "the blocks do not add up to the trials");
  return progress;
}

/// In HDF5 a slash would start another group.
std::string dataset_name(const std::string& column) {
  std::string name;
  for (const char letter : column) name += letter == '/' ? "%2F" : std::string(1, letter);
  return name;
}

}  // namespace

void write_header(const Group& root, const Header& header) {
  root.set_attribute("format", std::string("upsetmc"));
  root.set_attribute("format_version", format_version);
  each_header_field(header, writing_to(root));
  root.set_attribute("generator", header.generator);
  if (!root.has("cases")) root.add_child("cases");
}

Header read_header(const Group& root) {
  Header header;
  each_header_field(header, reading_from(root));
  if (root.has_attribute("generator")) header.generator = root.attribute<std::string>("generator");
  require(header.shard_index < header.shard_count, "the shard number is out of range");
  return header;
}

void write_study(const Group& root, const study::Source& source, const std::string& resolved) {
  root.remove("study");
  const Group group = root.add_child("study");
  group.set_attribute("path", source.path);
  group.set_attribute("version", source.version);
  group.write_text("resolved", resolved);
  const Group overrides = group.add_child("overrides");
  for (std::size_t i = 0; i < source.overrides.size(); ++i) {
    overrides.write_text(numbered(i), source.overrides[i]);
  }
  const Group files = group.add_child("files");
  std::size_t index = 0;
  for (const auto& [path, text] : source.files) {
    const Group file = files.add_child(numbered(index++));
    file.set_attribute("path", path);
    file.write_text("text", text);
  }
}

study::Source read_study(const Group& root) {
  const Group group = root.child("study");
  study::Source source{"", group.attribute<std::string>("path"), {}, {}};
  source.version = group.has_attribute("version") ? group.attribute<std::uint64_t>("version") : 1;
  const Group overrides = group.child("overrides");
  for (std::size_t i = 0; overrides.has(numbered(i)); ++i) {
    source.overrides.push_back(overrides.read_text(numbered(i)));
  }
  const Group files = group.child("files");
  for (std::size_t i = 0; files.has(numbered(i)); ++i) {
    const Group file = files.child(numbered(i));
    source.files[file.attribute<std::string>("path")] = file.read_text("text");
  }
  require(source.files.contains(source.path), "the study is missing");
  return source;
}

void write_case(const Group& root, std::size_t index, const std::string& name,
                const StoredCase& stored) {
  const std::string path = "cases/" + numbered(index);
  root.remove(path);
  const Group group = root.add_child(path);
  const auto& [method, state] = stored;
  group.set_attribute("name", name);
  group.set_attribute("engine", method.engine);
  group.set_attribute("block_trials", method.block_trials);
  Integers ends;
  for (const BlockRange& range : state.done.ranges()) {
    ends.insert(ends.end(), {range.begin, range.end});
  }
  group.set_attribute("blocks_done", ends);
  write_tally(group, state.tally, method.lifetimes);
  if (state.short_block && state.done.size() > 1) {
    write_tally(group.add_child("short_block"), *state.short_block, method.lifetimes);
  }
}

std::optional<CaseProgress> read_progress(const Group& root, std::size_t index) {
  const auto group = case_group(root, index);
  return group ? std::optional(progress_of(*group)) : std::nullopt;
}

std::optional<StoredCase> read_case(const Group& root, std::size_t index) {
  const auto group = case_group(root, index);
  if (!group) return std::nullopt;
  CaseProgress progress = progress_of(*group);
  StoredCase stored{progress.method, {std::move(progress.done), read_tally(*group), std::nullopt}};
  CaseState& state = stored.state;
  if (progress.trials % progress.method.block_trials != 0) {
    state.short_block =
        state.done.size() == 1 ? state.tally : read_tally(group->child("short_block"));
  }
  return stored;
}

void write_results(const Group& root, const Results& results) {
  const Group group = root.add_child("results", Group::Listing::as_added);
  group.set_attribute("alpha", results.alpha);
  for (const ResultColumn& column : results.columns) {
    const std::string name = dataset_name(column.name);
    std::visit([&](const auto& values) { group.write(name, values); }, column.values);
    if (!column.units.empty()) group.set_units(name, column.units);
  }
}

bool lacks_results(const Group& root) {
  return root.attribute<std::uint64_t>("format_version") > 1 && !root.has("results");
}

void remove_results(const Group& root) { root.remove("results"); }

}  // namespace upsetmc::store
