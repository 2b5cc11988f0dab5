#include "cli/step_progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <memory>
#include <optional>
#include <utility>

#include "base/text.hpp"
#include "run/clock.hpp"
#include "run/progress.hpp"

namespace upsetmc::cli {
namespace {

class StepProgress {
 public:
  void update(std::string_view step, std::size_t done, std::size_t total) {
    if (!line_) {
      line_.emplace(std::cerr, isatty(STDERR_FILENO) != 0);
      start_ = run::now_seconds();
      named_ = false;
    }
    const double elapsed = run::now_seconds() - start_;
    if (done == total) {
      line_.reset();
    } else if (line_->due(elapsed)) {
      if (!std::exchange(named_, true)) {
        std::cerr << fmt::format("upsetmc: {}, {} in all\n", step, readable_count(total));
      }
      line_->show(elapsed, static_cast<double>(done) / static_cast<double>(total), false);
    }
  }

 private:
  std::optional<run::Progress> line_;
  double start_ = 0;
  bool named_ = false;
};

}  // namespace

model::ProgressReport step_progress() {
  return [shown = std::make_shared<StepProgress>()](std::string_view step, std::size_t done,
                                                    std::size_t total) {
    shown->update(step, done, total);
  };
}

}  // namespace upsetmc::cli
