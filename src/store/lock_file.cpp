#include "store/lock_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <pwd.h>
#include <sys/file.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <ctime>
#include <fstream>
#include <sstream>
#include <tuple>

#include "base/error.hpp"

namespace upsetmc::store {
namespace {

constexpr std::chrono::seconds heartbeat_period(5);

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

/// Tells a process from a later one with the same number. Empty if it has ended.
std::string start_time_of(long process) {
  std::string status;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), status);
  std::istringstream fields(status.substr(status.rfind(')') + 1));
  std::string field;
  if (!(fields >> field) || field == "Z") return "";
  constexpr int fields_to_start_time = 19;
  for (int i = 0; i < fields_to_start_time; ++i) fields >> field;
  return field;
}

/// What a lock file says. It is opened afresh for each look, which makes NFS ask its server.
struct Holder {
  explicit Holder(const std::string& path) {
    std::ifstream(path) >> host >> process >> start_time;
    lstat(path.c_str(), &file);
  }

  std::string user() const {
    const passwd* const entry = getpwuid(file.st_uid);
    return entry != nullptr ? entry->pw_name : std::to_string(file.st_uid);
  }

  std::string host;
  long process = 0;
  std::string start_time;
  struct stat file {};
};

bool shows_life(const std::string& path) {
  const Holder first(path);
  if (first.host == host_name() && !first.start_time.empty()) {
    return start_time_of(first.process) == first.start_time;
  }
  // The nodes' clocks may differ, so a recent time proves nothing: only a change does.
  constexpr std::time_t surely_dead_seconds = 600;
  if (std::time(nullptr) - first.file.st_mtime > surely_dead_seconds) return false;
  const auto end = std::chrono::steady_clock::now() + 3 * heartbeat_period;
  while (std::chrono::steady_clock::now() < end) {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    const Holder now(path);
    if (now.file.st_nlink == 0) return false;
    if (now.file.st_mtime != first.file.st_mtime || now.process != first.process) return true;
  }
  return false;
}

void remove_if_dead(const std::string& path, const std::string& result_name) {
  if (const Holder holder(path); holder.file.st_nlink > 0 && !S_ISREG(holder.file.st_mode)) {
    throw_unwritable(result_name, path + " is in the way of its lock");
  }
  // NFS grants the lock only to a writer, but another user's file may only be readable.
  Descriptor file(open(path.c_str(), O_RDWR | O_CLOEXEC));
  if (!file.is_open()) file = Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open() && errno == ENOENT) return;
  const bool flocked = flock(file.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (flocked || shows_life(path)) {
    const Holder holder(path);
    const std::string process =
        holder.process == 0 ? "" : fmt::format(" as process {} on {}", holder.process, holder.host);
    throw InputError({result_name},
                     fmt::format("another upsetmc is writing this file: the user {} holds {}{}",
                                 holder.user(), path, process),
                     "wait for it to end, or choose another name with -o");
  }
  // Another run may have replaced the lock meanwhile.
  if (file.is_open() && !file.is_at(path)) return;
  if (unlink(path.c_str()) == 0 || errno == ENOENT) return;
  const std::string reason = std::strerror(errno);
  throw InputError({result_name},
                   fmt::format("a run of the user {} left the lock {}, which cannot be removed: {}",
                               Holder(path).user(), path, reason),
                   "have it removed, or choose another name with -o");
}

}  // namespace

void throw_unwritable(const std::string& result_name, const std::string& reason) {
  throw InputError({result_name}, "cannot be written: " + reason, "choose another place with -o");
}

LockFile::LockFile(std::string path, const std::string& result_name) : path_(std::move(path)) {
  for (;;) {
    const int number = open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (number < 0 && errno != EEXIST) throw_unwritable(result_name, std::strerror(errno));
    file_ = Descriptor(number);
    if (file_.is_open()) break;
    remove_if_dead(path_, result_name);
  }
  // Either of these may fail, since the heartbeat alone also shows that the holder is alive.
  flock(file_.number(), LOCK_EX | LOCK_NB);
  const std::string holder =
      fmt::format("{} {} {}\n", host_name(), getpid(), start_time_of(getpid()));
  std::ignore = write(file_.number(), holder.data(), holder.size());
  heartbeat_ = std::thread([number = file_.number(), released = released_.get_future()] {
    while (released.wait_for(heartbeat_period) == std::future_status::timeout) {
      futimens(number, nullptr);
    }
  });
}

LockFile::~LockFile() {
  released_.set_value();
  heartbeat_.join();
  if (!lost()) unlink(path_.c_str());
}

bool LockFile::lost() const { return !file_.is_at(path_) && access(path_.c_str(), F_OK) == 0; }

}  // namespace upsetmc::store
