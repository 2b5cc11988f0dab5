#pragma once

// A run saves and stops on a scheduler's warning (SIGUSR1, SIGUSR2, SIGXCPU) and on a demand to end
// (SIGTERM, SIGINT, SIGHUP).
namespace upsetmc::run::stop_signals {

/// Until work_started() there is nothing to save and nobody to notice a request, so a demand ends
/// rank 0 with status 3.
void listen(int rank);
void work_started();
/// A demand ends the process again. Warnings stay harmless, since one may come during the summary.
void work_ended();
bool received();

}  // namespace upsetmc::run::stop_signals
