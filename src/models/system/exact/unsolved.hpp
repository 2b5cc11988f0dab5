#pragma once

#include <stdexcept>

namespace upsetmc::system {

/// The exact solution passed a limit. The message completes "no exact curve: ...".
class Unsolved : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace upsetmc::system
