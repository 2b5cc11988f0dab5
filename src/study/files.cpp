#include "study/files.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <mutex>
#include <system_error>

#include "base/text.hpp"
#include "study/examples.hpp"
#include "study/limits.hpp"

namespace upsetmc::study {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view example_prefix = "example:";

std::string normal_path(const std::string& path) {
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

std::string read_bytes(const fs::path& path, const Origin& named_at) {
  const auto close = [](std::FILE* opened) { std::fclose(opened); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) refuse_unreadable(path, errno, named_at);

  std::error_code not_regular;
  const std::uintmax_t size = fs::file_size(path, not_regular);
  const std::string suffix = ascii_lower(path.extension().string());
  const std::size_t most = suffix == ".toml" || suffix == ".csv" ? limits::study_bytes
                           : not_regular                         ? limits::pipe_bytes
                                                                 : limits::file_bytes;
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
  return bytes;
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
  if (named.starts_with(example_prefix) || named.starts_with('/')) return normal_path(named);
  const std::size_t slash = holder.rfind('/');
  const std::size_t top = holder.starts_with(example_prefix) ? example_prefix.size() : 0;
  return normal_path(holder.substr(0, slash == std::string::npos ? top : slash + 1) + named);
}

struct Files::State {
  std::string folder;
  Bundle known;
  std::mutex mutex;
  std::map<std::string, std::shared_ptr<const TextFile>> served;
};

Files::Files(std::string folder, Bundle known) : state_(std::make_unique<State>()) {
  state_->folder = std::move(folder);
  while (!known.empty()) {
    auto entry = known.extract(known.begin());
    entry.key() = normal_path(entry.key());
    state_->known.insert(std::move(entry));
  }
}

Files::~Files() = default;

std::shared_ptr<const TextFile> Files::read(const std::string& path, const Origin& named_at) {
  if (path.empty() || path.find('\0') != std::string::npos) {
    throw InputError(named_at, in_quotes(path) + " is not a path", "name a file");
  }
  TextFile file{.path = normal_path(path)};
  const std::scoped_lock lock(state_->mutex);
  if (const auto found = state_->served.find(file.path); found != state_->served.end()) {
    return found->second;
  }
  const bool built_in = file.path.starts_with(example_prefix);
  const fs::path on_disk = fs::path(state_->folder == "." ? "" : state_->folder) / file.path;
  file.name = printable(built_in ? file.path : on_disk.string());
  if (const auto known = state_->known.find(file.path); known != state_->known.end()) {
    file.text = decode_text(known->second, file.name);
    state_->known.erase(known);
  } else if (built_in) {
    file.text = decode_text(named_example(file.path, named_at).text, file.name);
  } else {
    file.text = decode_text(read_bytes(on_disk, named_at), file.name);
  }
  file.digest = digest_of(file.text);
  auto served = std::make_shared<const TextFile>(std::move(file));
  state_->served.emplace(served->path, served);
  return served;
}

Bundle Files::bundle() const {
  const std::scoped_lock lock(state_->mutex);
  Bundle all;
  for (const auto& [path, file] : state_->served) all.emplace(path, file->text);
  return all;
}

}  // namespace upsetmc::study
