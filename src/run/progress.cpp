#include "run/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "base/text.hpp"

namespace upsetmc::run {
namespace {

const char* const clear_line = "\r\x1B[K";

}  // namespace

Progress::~Progress() {
  if (line_open_) out_ << clear_line << std::flush;
}

void Progress::show(double elapsed_seconds, double fraction, bool upper_bound) {
  const auto duration = [](double seconds) {
    return readable_duration(seconds * hours_per_second, 2);
  };
  std::string line =
      fmt::format("{:.1f}% done after {}", 100 * fraction, duration(elapsed_seconds));
  if (fraction > 0) {
    line += fmt::format(", {} {} left", upper_bound ? "at most" : "about",
                        duration(std::max(1.0, elapsed_seconds * (1 / fraction - 1))));
  }
  line_open_ = terminal_;
  out_ << (terminal_ ? clear_line + line : "upsetmc: " + line + '\n') << std::flush;
  // A log gets its lines ever further apart, up to five minutes.
  next_ = elapsed_seconds + (terminal_ ? 0.5 : std::min(elapsed_seconds, 300.0));
}

}  // namespace upsetmc::run
