#include "run/messages.hpp"

#include <cstring>
#include <new>
#include <stdexcept>
#include <type_traits>

#include "base/error.hpp"

namespace upsetmc::run {
namespace {

/// Moves values to or from bytes. One list of members serves both directions.
template <bool Writing>
class Wire {
 public:
  template <class T>
  using Ref = std::conditional_t<Writing, const T&, T&>;

  template <class... T>
  void all(T&... values) {
    (one(values), ...);
  }

  std::string bytes;

 private:
  void raw(std::conditional_t<Writing, const void*, void*> data, std::size_t size) {
    if (size == 0) return;
    if constexpr (Writing) {
      bytes.append(static_cast<const char*>(data), size);
    } else {
      if (size > bytes.size() - position_) throw std::logic_error("a message was cut short");
      std::memcpy(data, bytes.data() + position_, size);
      position_ += size;
    }
  }

  template <class T>
  requires std::is_trivially_copyable_v<T>
  void one(T& value) { raw(&value, sizeof value); }

  template <class Sequence>
  requires requires(Sequence sequence) { sequence.capacity(); }
  void one(Sequence& sequence) {
    std::uint64_t size = sequence.size();
    one(size);
    if constexpr (!Writing) sequence.resize(size);
    using Item = typename Sequence::value_type;
    if constexpr (std::is_trivially_copyable_v<Item>) {
      raw(sequence.data(), size * sizeof(Item));
    } else {
      for (auto& item : sequence) one(item);
    }
  }

  void one(Ref<kernels::Tally> tally) {
    std::vector<kernels::Histogram::Bin> bins = tally.histogram.bins();
    all(tally.mission_hours, tally.horizon_hours, tally.trials, tally.censored, tally.immortal,
        tally.mission_failures, bins, tally.sum, tally.sum_of_squares, tally.counters,
        tally.events);
    if constexpr (!Writing) {
      for (const auto& bin : bins) tally.histogram.add(bin.index, bin.count);
    }
  }

  void one(Ref<CaseResult> result) {
    auto& state = result.state;
    std::vector<store::BlockRange> ranges = state.done.ranges();
    bool has_short_block = state.short_block.has_value();
    all(result.case_index, ranges, state.tally, has_short_block);
    if constexpr (!Writing) {
      for (const store::BlockRange& range : ranges) {
        if (!state.done.add(range)) throw std::logic_error("a message repeats a block");
      }
      if (has_short_block) state.short_block.emplace();
    }
    if (has_short_block) one(*state.short_block);
  }

  void one(Ref<Order> order) { all(order.kind, order.leases); }

  void one(Ref<Report> report) {
    all(report.results, report.returned, report.need, report.grants_seen, report.answers_share,
        report.answers_flush, report.answers_stop, report.answers_roll_call, report.answers_forget,
        report.signalled, report.fused_arithmetic, report.failure.kind, report.failure.message);
  }

  void one(Ref<study::Source> source) {
    std::vector<std::string> files;
    for (const auto& [path, text] : source.files) files.insert(files.end(), {path, text});
    all(source.folder, source.path, source.overrides, files, source.version);
    if constexpr (!Writing) {
      for (std::size_t i = 0; i < files.size(); i += 2) source.files[files[i]] = files[i + 1];
    }
  }

  std::size_t position_ = 0;
};

}  // namespace

template <class T>
std::string encode(const T& value) {
  Wire<true> wire;
  wire.all(value);
  return std::move(wire.bytes);
}

template <class T>
T decode(const std::string& bytes) {
  Wire<false> wire;
  wire.bytes = bytes;
  T value;
  wire.all(value);
  return value;
}

template std::string encode(const Order&);
template std::string encode(const Report&);
template std::string encode(const study::Source&);
template Order decode(const std::string&);
template Report decode(const std::string&);
template study::Source decode(const std::string&);

Failure Failure::from_current_exception() {
  try {
    throw;
  } catch (const InputError& error) {
    return {Kind::input, error.what()};
  } catch (const RunError& error) {
    return {Kind::run, error.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::run, "out of memory; use fewer threads or ranks on a node"};
  } catch (const std::exception& error) {
    return {Kind::bug, error.what()};
  }
}

void Failure::raise() const {
  if (kind == Kind::input) throw InputError({}, message, "");
  if (kind == Kind::run) throw RunError(message);
  if (kind == Kind::bug) throw std::logic_error(message);
}

}  // namespace upsetmc::run
