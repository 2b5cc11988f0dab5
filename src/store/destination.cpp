#include "store/destination.hpp"

#include <fcntl.h>
#include <fmt/format.h>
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

/// Unlike weakly_canonical(), this follows a link to a file that does not exist yet.
fs::path with_links_followed(fs::path path, std::error_code& error) {
  constexpr int most_links = 40;
  std::error_code absent;
  for (int links = 0; links < most_links && fs::is_symlink(path, absent); ++links) {
    path = path.parent_path() / fs::read_symlink(path, absent);
  }
  return fs::weakly_canonical(path, error);
}

/// A rename would replace such a file all the same, and the superuser may write any.
bool is_read_only(const std::string& path) {
  struct stat file {};
  return stat(path.c_str(), &file) == 0 &&
         ((file.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0 || access(path.c_str(), W_OK) != 0);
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

Destination::Destination(const std::string& path) : name_(path) {
  std::error_code error;
  path_ = with_links_followed(fs::absolute(path, error), error);
  if (error) throw_unwritable(name_, error.message());
  if (exists() && !fs::is_regular_file(path_, error)) {
    throw_unwritable(name_, "it is not a regular file");
  }
  published_ = Descriptor(open(path_.c_str(), O_RDONLY | O_CLOEXEC));
}

Destination::~Destination() {
  if (draft_.is_open()) unlink(draft_path_.c_str());
}

bool Destination::exists() const { return access(path_.c_str(), F_OK) == 0; }

void Destination::fail(const std::string& reason) const {
  throw RunError(fmt::format("{}: could not be saved: {}{}", name_, reason,
                             exists() ? "; what it last held is unharmed" : ""));
}

void Destination::claim() {
  if (is_read_only(path_)) {
    throw InputError({name_}, "the file is read-only",
                     "make it writable, or choose another name with -o");
  }
  lock_.emplace(path_ + ".lock", name_);
  // The command was checked against the file as it was before the lock.
  if (published_.is_open() ? !published_.is_at(path_) : access(path_.c_str(), R_OK) == 0) {
    throw InputError({name_}, "another upsetmc has just written this file",
                     "give the command again, or choose another name with -o");
  }
  remove_old_drafts();
}

void Destination::tidy() {
  if (access((path_ + ".lock").c_str(), F_OK) != 0) return;
  try {
    claim();
  } catch (const InputError&) {
    return;
  }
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

const std::string& Destination::start_draft() {
  if (!lock_) claim();
  // The name is unique, so that even two runs that both think they hold the lock never mix.
  draft_path_ = fmt::format("{}{}{:0{}x}", path_, draft_mark, std::random_device()(), draft_digits);
  draft_ =
      Descriptor(open(draft_path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, default_mode));
  if (!draft_.is_open()) fail(std::strerror(errno));
  if (has_contents() && !copy_contents(published_, draft_)) fail(std::strerror(errno));
  return draft_path_;
}

void Destination::publish_draft() {
  if (lock_ && lock_->lost()) fail("another upsetmc took it over while this one stood still");
  if (struct stat old{}; stat(path_.c_str(), &old) == 0) fchmod(draft_.number(), old.st_mode);
  if (fsync(draft_.number()) != 0 || rename(draft_path_.c_str(), path_.c_str()) != 0) {
    fail(std::strerror(errno));
  }
  published_ = std::exchange(draft_, Descriptor());
  has_contents_ = true;
  // Without this a power cut could undo the rename. Some file systems cannot sync a folder.
  const Descriptor folder(open(fs::path(path_).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.is_open()) fsync(folder.number());
}

}  // namespace upsetmc::store
