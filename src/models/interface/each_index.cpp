#include "models/interface/each_index.hpp"

#include <atomic>
#include <exception>
#include <mutex>

namespace upsetmc::model {

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work,
                    std::string_view step, const ProgressReport& progress) {
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
  std::mutex guard;
  std::size_t done = 0;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (std::size_t index = 0; index < count; ++index) {
    try {
      if (failed) continue;
      work(index);
      if (!progress) continue;
      const std::scoped_lock lock(guard);
      progress(step, ++done, count);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace upsetmc::model
