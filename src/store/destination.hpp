#pragma once

#include <string>
#include <utility>

namespace upsetmc::store {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }

 private:
  int number_;
};

/// The sole right to replace one file. Changes go to a draft beside it, which is synced and then
/// renamed over it, so that a crash or a full disk at any moment leaves the last version whole.
class Destination {
 public:
  /// Throws InputError if the place cannot be written, or another process holds it.
  explicit Destination(const std::string& path);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination();

  /// As the user gave it.
  const std::string& name() const { return name_; }
  bool exists() const;
  /// False where the file system has no locks. Two runs then replace each other's whole files.
  bool locked() const { return locked_; }

  /// Makes the next draft start as a copy of the file that is there now.
  void keep_contents();
  bool has_contents() const { return published_.is_open(); }
  /// Returns the path of a new draft: a copy of the last version, or empty if there is none.
  const std::string& start_draft();
  void publish_draft();
  /// Throws the RunError for a failed save.
  [[noreturn]] void fail(const std::string& reason) const;

 private:
  void take_lock();
  void remove_old_drafts() const;

  std::string name_;
  std::string path_;  ///< With links followed, so that a link is written through.
  std::string draft_path_;
  Descriptor lock_;
  Descriptor published_;
  Descriptor draft_;
  bool locked_ = false;
};

}  // namespace upsetmc::store
