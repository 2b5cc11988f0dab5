#pragma once

namespace upsetmc::run {

/// While it lives, SIGUSR1, SIGTERM and SIGINT ask for a stop in place of ending the process.
/// Afterwards SIGUSR1 stays harmless, since a scheduler's warning may come during the summary.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  static bool received();
};

}  // namespace upsetmc::run
