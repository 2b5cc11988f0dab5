#include "run/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string_view>
#include <tuple>

#include "run/mpi_world.hpp"

namespace upsetmc::run {
namespace {

std::atomic<bool> stop_signal_received = false;

void note_stop_signal(int /*signal*/) { stop_signal_received = true; }

void leave_with_message(int /*signal*/) {
  constexpr std::string_view message =
      "upsetmc: error: stopped before the simulation began, so there was no progress to save\n";
  std::ignore = write(STDERR_FILENO, message.data(), message.size());
  _exit(3);
}

void handle_with(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

StopSignals::StopSignals() {
  handle_with(SIGUSR1, note_stop_signal);
  const bool speaks = launcher_rank().value_or(0) == 0;
  for (const int signal : {SIGTERM, SIGINT}) {
    handle_with(signal, speaks ? leave_with_message : note_stop_signal);
  }
}

void StopSignals::work_started() {
  for (const int signal : {SIGTERM, SIGINT}) handle_with(signal, note_stop_signal);
}

StopSignals::~StopSignals() {
  handle_with(SIGTERM, SIG_DFL);
  handle_with(SIGINT, SIG_DFL);
}

bool StopSignals::received() { return stop_signal_received; }

}  // namespace upsetmc::run
