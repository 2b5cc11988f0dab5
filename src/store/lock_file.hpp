#pragma once

#include <future>
#include <string>
#include <thread>

#include "store/descriptor.hpp"

namespace upsetmc::store {

/// Keeps other runs from a result file. On cluster file systems flock may reach one node only, or
/// be absent, so the file also names its holder, who touches it every few seconds to show life.
class LockFile {
 public:
  /// Replaces a dead holder's lock. Throws InputError about the result `result_name` if the holder
  /// is alive or the folder cannot be written.
  LockFile(std::string path, const std::string& result_name);
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;
  ~LockFile();

  /// Whether another run has replaced the lock, having taken this one for dead.
  bool lost() const;

 private:
  std::string path_;
  Descriptor file_;
  std::promise<void> released_;
  std::thread heartbeat_;
};

[[noreturn]] void throw_unwritable(const std::string& result_name, const std::string& reason);

}  // namespace upsetmc::store
