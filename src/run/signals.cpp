#include "run/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string_view>
#include <tuple>

namespace upsetmc::run::stop_signals {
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

void handle_demands_with(void (*handler)(int)) {
  for (const int signal : {SIGTERM, SIGINT}) handle_with(signal, handler);
  // Under nohup the user has asked for the run to go on.
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) handle_with(SIGHUP, handler);
}

}  // namespace

void listen(int rank) {
  for (const int signal : {SIGUSR1, SIGUSR2, SIGXCPU}) handle_with(signal, note_stop_signal);
  handle_demands_with(rank == 0 ? leave_with_message : note_stop_signal);
}

void work_started() {
  handle_demands_with(note_stop_signal);
  // A hang-up also ends whatever reads the progress lines.
  handle_with(SIGPIPE, SIG_IGN);
}

void work_ended() {
  handle_demands_with(SIG_DFL);
  handle_with(SIGPIPE, SIG_DFL);
}

bool received() { return stop_signal_received; }

}  // namespace upsetmc::run::stop_signals
