#pragma once

#include <iosfwd>

namespace upsetmc::run {

/// Shows how far a long run has come: one line rewritten on a terminal, plain lines in a log.
class Progress {
 public:
  Progress(std::ostream& out, bool terminal) : out_(out), terminal_(terminal) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  bool due(double elapsed_seconds) const { return elapsed_seconds >= next_; }
  /// `upper_bound` says that the run may end before `fraction` reaches 1.
  void show(double elapsed_seconds, double fraction, bool upper_bound);

 private:
  std::ostream& out_;
  bool terminal_;
  bool line_open_ = false;
  double next_ = 2;
};

}  // namespace upsetmc::run
