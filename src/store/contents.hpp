#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "store/case_state.hpp"

namespace upsetmc::store {

inline constexpr std::uint64_t format_version = 2;

/// The root attributes of a result file. docs/reference/file-format.md gives their meaning.
struct Header {
  std::string program_version;
  std::string commit;
  std::string kind;
  std::string instruction_set;
  std::string arithmetic;
  std::string generator = "xoshiro";
  std::uint64_t stream_version = 0;
  std::uint64_t mixed_streams = 0;
  std::uint64_t seed = 0;
  std::uint64_t case_count = 0;
  std::uint64_t complete = 0;
  std::uint64_t shard_index = 0;
  std::uint64_t shard_count = 1;
  std::uint64_t ranks = 1;
  std::uint64_t threads = 1;
  std::uint64_t most_messages = 0;
  std::uint64_t most_message_bytes = 0;
  double wall_seconds = 0;
};

/// How a case's trials were made.
struct CaseMethod {
  std::string engine;
  std::uint64_t block_trials = 1;
  bool lifetimes = true;
};

/// A case without its histogram: enough to know what is left to do.
struct CaseProgress {
  CaseMethod method;
  BlockSet done;
  std::uint64_t trials = 0;
};

struct StoredCase {
  CaseMethod method;
  CaseState state;
};

/// One dataset of /results, with a value for each case.
struct ResultColumn {
  std::string name;
  std::string units;  ///< Empty if it has none.
  std::variant<std::vector<double>, std::vector<std::uint64_t>, std::vector<std::string>> values;
};

/// The summary's table of cases, for other programs. Nothing here reads it.
struct Results {
  std::vector<ResultColumn> columns;
  double alpha = 0;
};

}  // namespace upsetmc::store
