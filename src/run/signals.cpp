#include "run/signals.hpp"

#include <atomic>
#include <csignal>

namespace upsetmc::run {
namespace {

std::atomic<bool> stop_signal_received = false;

void handle_with(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

StopSignals::StopSignals() {
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) {
    handle_with(signal, [](int) { stop_signal_received = true; });
  }
}

StopSignals::~StopSignals() {
  handle_with(SIGTERM, SIG_DFL);
  handle_with(SIGINT, SIG_DFL);
}

bool StopSignals::received() { return stop_signal_received; }

}  // namespace upsetmc::run
