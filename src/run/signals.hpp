#pragma once

namespace upsetmc::run {

/// While it lives, SIGUSR1, SIGTERM and SIGINT ask for a stop. Until work_started() there is
/// nothing to save and nobody to notice the request, so the last two end rank 0 with status 3.
/// Afterwards SIGUSR1 stays harmless, since a scheduler's warning may come during the summary.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  static void work_started();
  static bool received();
};

}  // namespace upsetmc::run
