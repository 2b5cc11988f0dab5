#pragma once

#include <optional>
#include <string>

#include "store/contents.hpp"
#include "store/hdf5.hpp"
#include "study/source.hpp"

namespace upsetmc::store {

/// An open result file. It keeps seeing the same contents if a checkpoint replaces the file.
/// A foreign, newer or damaged file is an InputError. Use it from one thread at a time.
class Reader {
 public:
  explicit Reader(const std::string& path);

  const std::string& path() const { return path_; }
  const Header& header() const { return header_; }
  study::Source source() const;
  /// Whether the file's format has /results, but the file does not.
  bool lacks_results() const;
  /// Nothing for a case with no trials yet.
  std::optional<CaseProgress> progress(std::size_t index) const;
  std::optional<StoredCase> read(std::size_t index) const;

 private:
  std::string path_;
  Group root_;
  Header header_;
};

}  // namespace upsetmc::store
