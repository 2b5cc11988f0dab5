#include "study/files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <mutex>
#include <set>
#include <system_error>

#include "base/text.hpp"
#include "study/examples.hpp"
#include "study/gzip.hpp"
#include "study/limits.hpp"

namespace upsetmc::study {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view example_prefix = "example:";
constexpr std::string_view derived_prefix = "derived:";
constexpr std::string_view standard_input = "-";

std::string normal_path(const std::string& path) {
  if (path.starts_with(derived_prefix)) return path;
  const std::size_t start = path.starts_with(example_prefix) ? example_prefix.size() : 0;
  return path.substr(0, start) + fs::path(path.substr(start)).lexically_normal().string();
}

/// FNV-1a, which is the same on every machine. It guards against mistakes, not forgery.
std::string digest_of(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  return fmt::format("{:016x}-{}", hash, text.size());
}

[[noreturn]] void refuse_unreadable(const fs::path& path, int error, const Origin& named_at) {
  std::string fix =
      named_at.source.empty() ? "check the path" : "check the path, which is relative to the study";
  if (path.string().find('\\') != std::string::npos) fix = "separate folders with /";
  throw InputError(named_at,
                   fmt::format("cannot read {}: {}", printable(path.string().substr(0, 1024)),
                               ascii_lower(std::generic_category().message(error))),
                   fix);
}

/// The most that a file may hold, once it is unpacked.
std::size_t size_limit(const fs::path& path) {
  const std::string name = ascii_lower(without_gzip_suffix(path.string()));
  return name.ends_with(".toml") || name.ends_with(".csv") ? limits::study_bytes
                                                           : limits::file_bytes;
}

std::string read_bytes(const fs::path& path, const Origin& named_at) {
  const bool piped = path == standard_input;
  const auto close = [](std::FILE* opened) {
    if (opened != stdin) std::fclose(opened);
  };
  const std::unique_ptr<std::FILE, decltype(close)> file(
      piped ? stdin : std::fopen(path.c_str(), "rb"), close);
  if (!file) refuse_unreadable(path, errno, named_at);

  std::error_code not_regular;
  const std::uintmax_t size = fs::file_size(piped ? fs::path() : path, not_regular);
  const std::size_t most =
      std::min(size_limit(path), not_regular ? limits::pipe_bytes : limits::file_bytes);
  const auto check_size = [&](std::uintmax_t bytes) {
    if (bytes <= most) return;
    throw InputError(
        named_at,
        fmt::format("{} is larger than the limit of {} MiB", printable(path.string()), most >> 20U),
        "check that it is the right file");
  };
  std::string bytes;
  if (!not_regular) {
    check_size(size);
    bytes.reserve(size);
  }
  std::string chunk(std::size_t{1} << 16U, '\0');
  while (const std::size_t got = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
    check_size(bytes.size() + got);
    bytes.append(chunk, 0, got);
  }
  if (std::ferror(file.get()) != 0) refuse_unreadable(path, errno, named_at);
  if (!is_gzip(bytes)) return bytes;
  return gunzip(bytes, size_limit(path), printable(path.string()));
}

const Example& named_example(const std::string& path, const Origin& named_at) {
  try {
    return find_example(path.substr(example_prefix.size()));
  } catch (const InputError& error) {
    throw InputError(named_at, error.what(), "");
  }
}

}  // namespace

std::string path_beside(const std::string& holder, const std::string& named) {
  if (named.starts_with(example_prefix) || named.starts_with('/') || named == standard_input) {
    return normal_path(named);
  }
  const std::size_t slash = holder.rfind('/');
  const std::size_t top = holder.starts_with(example_prefix) ? example_prefix.size() : 0;
  return normal_path(holder.substr(0, slash == std::string::npos ? top : slash + 1) + named);
}

std::string_view without_gzip_suffix(std::string_view path) {
  return ascii_lower(path).ends_with(".gz") ? path.substr(0, path.size() - 3) : path;
}

struct Files::State {
  std::string folder;
  std::uint64_t study_version = current_version;
  Bundle known;
  std::recursive_mutex mutex;
  std::map<std::string, std::shared_ptr<const TextFile>> served;
  std::set<std::string> kept;

  /// The file that was served under the path of `file`, or else `file` with the text that is known
  /// for it or that `make` gives.
  std::shared_ptr<const TextFile> serve(TextFile file, Keep keep,
                                        const std::function<std::string(TextFile&)>& make) {
    const std::scoped_lock lock(mutex);
    auto found = served.find(file.path);
    if (found == served.end()) {
      const auto stored = known.find(file.path);
      file.text = stored == known.end() ? decode_text(make(file), file.name)
                                        : decode_text(stored->second, file.name);
      known.erase(file.path);
      file.digest = digest_of(file.text);
      const auto whole = std::make_shared<const TextFile>(std::move(file));
      found = served.emplace(whole->path, whole).first;
    }
    if (keep == Keep::in_bundle) kept.insert(found->first);
    return found->second;
  }
};

Files::Files(std::string folder, Bundle known, std::uint64_t study_version)
    : state_(std::make_unique<State>()) {
  state_->folder = std::move(folder);
  state_->study_version = study_version;
  while (!known.empty()) {
    auto entry = known.extract(known.begin());
    entry.key() = normal_path(entry.key());
    state_->known.insert(std::move(entry));
  }
}

Files::~Files() = default;

std::shared_ptr<const TextFile> Files::read(const std::string& path, const Origin& named_at,
                                            Keep keep) {
  if (path.empty() || path.find('\0') != std::string::npos) {
    throw InputError(named_at, in_quotes(path) + " is not a path", "name a file");
  }
  TextFile wanted{.path = normal_path(path)};
  const bool built_in = wanted.path.starts_with(example_prefix);
  const bool piped = wanted.path == standard_input;
  const bool in_folder = !built_in && !piped && state_->folder != ".";
  const fs::path on_disk = fs::path(in_folder ? state_->folder : "") / wanted.path;
  wanted.name = piped ? "standard input" : printable(on_disk.string());
  return state_->serve(std::move(wanted), keep, [&](TextFile& file) {
    if (built_in) return std::string(named_example(file.path, named_at).text);
    if (!piped) file.disk_path = on_disk.string();
    return read_bytes(on_disk, named_at);
  });
}

std::shared_ptr<const TextFile> Files::derive(const std::string& name,
                                              const std::function<std::string()>& make) {
  return state_->serve({printable(name), std::string(derived_prefix) + name}, Keep::in_bundle,
                       [&](TextFile&) { return make(); });
}

Bundle Files::bundle() const {
  const std::scoped_lock lock(state_->mutex);
  Bundle all;
  for (const std::string& path : state_->kept) all.emplace(path, state_->served.at(path)->text);
  return all;
}

std::uint64_t Files::study_version() const { return state_->study_version; }

}  // namespace upsetmc::study
