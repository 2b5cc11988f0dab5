#include "store/destination.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <random>
#include <vector>

#include "base/error.hpp"

namespace upsetmc::store {
namespace {

namespace fs = std::filesystem;

constexpr mode_t default_mode = 0666;
const char* const draft_mark = ".draft-";
constexpr std::size_t draft_digits = 8;

[[noreturn]] void throw_unwritable(const std::string& name, const std::string& reason) {
  throw InputError({name}, "cannot be written: " + reason, "choose another place with -o");
}

bool same_file(const Descriptor& open, const std::string& path) {
  struct stat by_descriptor {};
  struct stat by_path {};
  return fstat(open.number(), &by_descriptor) == 0 && stat(path.c_str(), &by_path) == 0 &&
         by_descriptor.st_ino == by_path.st_ino && by_descriptor.st_dev == by_path.st_dev;
}

bool copy_contents(const Descriptor& from, const Descriptor& to) {
  // This shares the blocks where the file system can, and else copies within the kernel.
  off_t offset = 0;
  ssize_t moved = 0;
  do {
    moved = copy_file_range(from.number(), &offset, to.number(), nullptr, 1U << 30U, 0);
  } while (moved > 0);
  // Plain reads finish what that call cannot do.
  std::vector<char> buffer(1U << 20U);
  while ((moved = pread(from.number(), buffer.data(), buffer.size(), offset)) > 0) {
    const ssize_t written = write(to.number(), buffer.data(), static_cast<std::size_t>(moved));
    if (written < 0) return false;
    offset += written;
  }
  return moved == 0;
}

}  // namespace

Descriptor::~Descriptor() {
  if (is_open()) close(number_);
}

Destination::Destination(const std::string& path) : name_(path) {
  std::error_code error;
  path_ = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) throw_unwritable(name_, error.message());
  if (exists() && !fs::is_regular_file(path_, error)) {
    throw_unwritable(name_, "it is not a regular file");
  }
  take_lock();
  if (locked_) remove_old_drafts();
}

Destination::~Destination() {
  if (draft_.is_open()) unlink(draft_path_.c_str());
  unlink((path_ + ".lock").c_str());
}

bool Destination::exists() const { return access(path_.c_str(), F_OK) == 0; }

void Destination::fail(const std::string& reason) const {
  throw RunError(fmt::format("{}: could not be saved: {}{}", name_, reason,
                             exists() ? "; what it last held is unharmed" : ""));
}

void Destination::take_lock() {
  const std::string lock_path = path_ + ".lock";
  // The last holder may remove the lock file between this process's open and its flock.
  do {
    lock_ = Descriptor(open(lock_path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, default_mode));
    if (!lock_.is_open()) throw_unwritable(name_, std::strerror(errno));
    locked_ = flock(lock_.number(), LOCK_EX | LOCK_NB) == 0;
    if (!locked_ && errno == EWOULDBLOCK) {
      throw InputError({name_}, "another upsetmc is writing this file",
                       "wait for it to end, or choose another name with -o");
    }
  } while (locked_ && !same_file(lock_, lock_path));
}

/// A killed run leaves its draft behind.
void Destination::remove_old_drafts() const {
  const fs::path path(path_);
  const std::string prefix = path.filename().string() + draft_mark;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(path.parent_path(), ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(prefix) && name.size() == prefix.size() + draft_digits &&
        name.find_first_not_of("0123456789abcdef", prefix.size()) == std::string::npos) {
      fs::remove(entry.path(), ignored);
    }
  }
}

void Destination::keep_contents() {
  published_ = Descriptor(open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!published_.is_open()) fail(std::strerror(errno));
}

const std::string& Destination::start_draft() {
  // The name is unique because some cluster file systems lock within one node only.
  draft_path_ = fmt::format("{}{}{:0{}x}", path_, draft_mark, std::random_device()(), draft_digits);
  draft_ =
      Descriptor(open(draft_path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, default_mode));
  if (!draft_.is_open()) fail(std::strerror(errno));
  if (has_contents() && !copy_contents(published_, draft_)) fail(std::strerror(errno));
  return draft_path_;
}

void Destination::publish_draft() {
  if (struct stat old{}; stat(path_.c_str(), &old) == 0) fchmod(draft_.number(), old.st_mode);
  if (fsync(draft_.number()) != 0 || rename(draft_path_.c_str(), path_.c_str()) != 0) {
    fail(std::strerror(errno));
  }
  published_ = std::exchange(draft_, Descriptor());
  // Without this a power cut could undo the rename. Some file systems cannot sync a folder.
  const Descriptor folder(open(fs::path(path_).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.is_open()) fsync(folder.number());
}

}  // namespace upsetmc::store
