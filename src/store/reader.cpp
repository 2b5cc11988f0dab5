#include "store/reader.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"
#include "store/layout.hpp"

namespace upsetmc::store {
namespace {

const char* const name_a_result = "name a file that `upsetmc run` wrote";

template <class Read>
auto undamaged(const std::string& path, Read read) {
  try {
    return read();
  } catch (const Hdf5Error& error) {
    throw InputError({path}, fmt::format("the file is damaged or cut short ({})", error.what()),
                     "copy it again, or run the study again with --force");
  }
}

void check_signature(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !std::filesystem::is_regular_file(path, ignored)) {
    throw InputError({path}, "not a regular file", name_a_result);
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError({path}, fmt::format("cannot be read: {}", std::strerror(errno)),
                     name_a_result);
  }
  std::string signature(8, '\0');
  file.read(signature.data(), 8);
  if (signature != "\x89HDF\r\n\x1A\n") throw InputError({path}, "not an HDF5 file", name_a_result);
}

Group open_result(const std::string& path) {
  check_signature(path);
  Group root = Group::open_file(path, Group::Access::read);
  if (!root.has_attribute("format") || root.attribute<std::string>("format") != "upsetmc") {
    throw InputError({path}, "an HDF5 file, but not an upsetmc result", name_a_result);
  }
  const auto version = root.attribute<std::uint64_t>("format_version");
  if (version > format_version) {
    throw InputError({path},
                     fmt::format("the file has format version {}, and this program reads up to "
                                 "version {}",
                                 version, format_version),
                     "use a newer upsetmc");
  }
  return root;
}

}  // namespace

Reader::Reader(const std::string& path)
    : path_(path),
      root_(undamaged(path, [&] { return open_result(path); })),
      header_(undamaged(path, [&] { return read_header(root_); })) {}

study::Source Reader::source() const {
  return undamaged(path_, [&] { return read_study(root_); });
}

bool Reader::lacks_results() const {
  return undamaged(path_, [&] { return store::lacks_results(root_); });
}

std::optional<CaseProgress> Reader::progress(std::size_t index) const {
  return undamaged(path_, [&] { return read_progress(root_, index); });
}

std::optional<StoredCase> Reader::read(std::size_t index) const {
  return undamaged(path_, [&] { return read_case(root_, index); });
}

}  // namespace upsetmc::store
