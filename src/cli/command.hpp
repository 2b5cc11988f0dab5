#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace upsetmc::cli {

enum ExitStatus : int { done = 0, rejected = 1, bad_input = 2, failed = 3, stopped_early = 75 };

/// A flag such as "-o,--output", or a positional argument such as "STUDY".
struct Flag {
  enum class Takes { nothing, value, values };

  std::string names;
  std::string value_name;
  std::string help;
  Takes takes = Takes::value;
  bool required = false;
};

/// What the user gave, by each flag's last name: "--output", "STUDY".
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;
  std::vector<std::string> command_line;

  bool has(const std::string& name) const { return given.contains(name); }
  const std::string& required(const std::string& name) const { return given.at(name).front(); }
  std::optional<std::string> find(const std::string& name) const {
    return has(name) ? std::optional(required(name)) : std::nullopt;
  }
  std::vector<std::string> all(const std::string& name) const {
    return has(name) ? given.at(name) : std::vector<std::string>();
  }
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<Flag> flags;
  std::function<ExitStatus(const Arguments&)> execute;
};

/// Every command takes it.
inline Flag no_mpi_flag() {
  return {"--no-mpi", "", "Work alone, whatever launcher started this", Flag::Takes::nothing};
}

Command exact_command();
Command report_command();
Command validate_command();
Command merge_command();
Command solve_command();
Command example_command();

}  // namespace upsetmc::cli
