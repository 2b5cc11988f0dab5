#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace upsetmc::study {

/// Raise it when a default is corrected. A result file keeps the version that its trials ran under,
/// so that it is still read with the defaults of its day.
inline constexpr std::uint64_t current_version = 2;

/// A decoded file: valid UTF-8 with no byte-order mark, and lines that end in LF.
struct TextFile {
  std::string name;  ///< For messages.
  std::string path;  ///< Normalised and relative to the main study's folder; its key in a Bundle.
  std::string text;
  std::string digest;     ///< Differs when the text does. Set by Files.
  std::string disk_path;  ///< Empty unless the text was read from a disk just now.
};

/// Decodes UTF-8, UTF-16 or Windows-1252 with any line ending; non-breaking and other typographic
/// spaces become plain ones. Throws InputError for binary data.
std::string decode_text(std::string_view bytes, const std::string& name);

/// The text of a study and of every file it named, by path: all that is needed to read it again.
using Bundle = std::map<std::string, std::string>;

/// The path for Files::read of the file that `holder`, another such path, names as `named`.
std::string path_beside(const std::string& holder, const std::string& named);

/// `path` without a final ".gz", to tell its format by.
std::string_view without_gzip_suffix(std::string_view path);

/// The one way that input files are read. A path that starts with "example:" is built in, and "-"
/// is standard input. A gzipped file is unpacked. Each file is read once; safe to call from several
/// threads.
class Files {
 public:
  enum class Keep { in_bundle, no };

  /// Serves what `known` holds, and reads anything else from below `folder`.
  Files(std::string folder, Bundle known, std::uint64_t study_version = current_version);
  ~Files();

  /// `path` is relative to the main study's folder. An error points at `named_at`.
  std::shared_ptr<const TextFile> read(const std::string& path, const Origin& named_at,
                                       Keep keep = Keep::in_bundle);
  /// The text that the bundle keeps as `name`, or else that of `make()`, which may read files.
  std::shared_ptr<const TextFile> derive(const std::string& name,
                                         const std::function<std::string()>& make);
  /// Every file that was asked for so far, and is to be kept.
  Bundle bundle() const;
  std::uint64_t study_version() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace upsetmc::study
