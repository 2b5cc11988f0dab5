#pragma once

#include <optional>
#include <string>

#include "store/descriptor.hpp"
#include "store/lock_file.hpp"

namespace upsetmc::store {

/// The place of one result file. Changes go to a draft beside it, which is synced and then renamed
/// over it, so that a crash or a full disk at any moment leaves the last version whole. Nothing is
/// made or removed before the first draft, so a command that is refused leaves no mark.
class Destination {
 public:
  /// Throws InputError if something other than a file is there.
  explicit Destination(const std::string& path);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination();

  /// As the user gave it.
  const std::string& name() const { return name_; }
  bool exists() const;

  /// Makes the first draft start as a copy of the file that was there on construction.
  void keep_contents() { has_contents_ = true; }
  bool has_contents() const { return has_contents_; }
  /// Returns the path of a new draft: a copy of the last version, or empty if there is none. The
  /// first call throws InputError if the place cannot be written, or another run has it.
  const std::string& start_draft();
  void publish_draft();
  /// Removes what a killed run left beside the file, if that is allowed.
  void tidy();
  /// Throws the RunError for a failed save.
  [[noreturn]] void fail(const std::string& reason) const;

 private:
  void claim();
  void remove_old_drafts() const;

  std::string name_;
  std::string path_;  ///< With links followed, so that a link is written through.
  std::string draft_path_;
  std::optional<LockFile> lock_;
  Descriptor published_;
  Descriptor draft_;
  bool has_contents_ = false;
};

}  // namespace upsetmc::store
