#pragma once

#include <stdexcept>
#include <string>

namespace upsetmc::system {

/// The exact solution passed a limit. The message completes "no exact curve: ...".
class Unsolved : public std::runtime_error {
 public:
  /// `remedy` is a sentence on how to get an exact answer after all.
  Unsolved(const std::string& why, const std::string& remedy)
      : std::runtime_error(why), remedy_(remedy) {}

  std::string remedy() const { return remedy_.what(); }
  std::string next_step() const {
    return "`upsetmc run` simulates the system all the same. " + remedy();
  }

 private:
  std::runtime_error remedy_;  ///< Unlike a string, it is copied without throwing.
};

}  // namespace upsetmc::system
