#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace upsetmc {

/// Where a piece of input came from: a file and line, or a flag such as "--set memory.size".
struct Origin {
  std::string source;
  std::size_t line = 0;  ///< From 1; 0 when there is none.
};

/// "study.toml:12: text", leaving out what the origin lacks.
std::string located(const Origin& origin, const std::string& text);

/// Something the user can mend in the input or the command line. Exit status 2.
class InputError : public std::runtime_error {
 public:
  /// Reads "study.toml:12: cause; fix". Both parts start in lower case and have no full stop.
  InputError(const Origin& origin, const std::string& cause, const std::string& fix);
};

/// Valid input that could not be carried through, such as a full disk. Exit status 3.
/// Any other exception is a bug, and is reported as one.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace upsetmc
