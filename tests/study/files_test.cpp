#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "reading.hpp"
#include "study/examples.hpp"

namespace upsetmc::study {
namespace {

std::string utf16_bytes(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

struct ScratchFolder {
  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("upsetmc-files-" + std::to_string(getpid()));
  ScratchFolder() { std::filesystem::create_directories(path / "parts"); }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
};

TEST_CASE("every encoding and line ending gives the same text") {
  const std::string clean = "a = \"5 µs – 1 × 2\"\nb = 2\n";
  const std::u16string wide = u"a = \"5\u00A0µs – 1 × 2\"\r\nb = 2\r\n";
  for (const std::string& bytes :
       {clean, "\xEF\xBB\xBF" + clean, std::string("a = \"5\u202Fµs – 1 × 2\"\rb = 2\r\x1A"),
        std::string("a = \"5 \xB5s \x96 1\xA0\xD7\xA0"
                    "2\"\r\nb = 2\r\n"),
        utf16_bytes(wide, false), utf16_bytes(wide, true), utf16_bytes(u"\uFEFF" + wide, false),
        utf16_bytes(u"\uFEFF" + wide, true)}) {
    CHECK(decode_text(bytes, "f") == clean);
  }
  CHECK(decode_text("Töbö \xB5s", "f") == "Töbö µs");
  CHECK(decode_text(utf16_bytes(u"\uFEFF😀", false), "f") == "😀");
}

TEST_CASE("binary and cut-off files are refused") {
  const auto refusal = [](const std::string& bytes) {
    return refusal_of([&] { decode_text(bytes, "f"); });
  };
  CHECK_THAT(refusal(std::string("text\nand\0more text", 18)), StartsWith("f:2: holds binary"));
  CHECK_THAT(refusal("\x89HDF\r\n\x1A\n"), Contains("HDF5"));
  CHECK_THAT(refusal("\xFF\xFEx"), Contains("middle of a character"));
}

TEST_CASE("files come from the bundle first, and paths are relative to their holder") {
  const ScratchFolder folder;
  std::ofstream(folder.path / "a.txt") << "disk";
  std::ofstream(folder.path / "parts/inner.toml") << "[memory]\nnet = '../parts/./net.txt'";
  std::ofstream(folder.path / "parts/net.txt") << "net\r\n";
  const auto files =
      std::make_shared<Files>(folder.path, Bundle{{"a.txt", "known"}, {"unused", ""}});
  CHECK(files->read("./a.txt", {})->text == "known");

  const Study inner(*files->read("parts/inner.toml", {}), {}, Texts{"memory"}, files);
  CHECK(inner.point(0).model().table({"net"}).at("net", "").file()->text == "net\n");
  CHECK(files->bundle().size() == 3);
  CHECK(files->bundle().at("parts/net.txt") == "net\n");
  CHECK_THAT(refusal_of([&] {
               files->read("gone.txt", {"s", 2});
             }),
             StartsWith("s:2: cannot read") && Contains("no such file"));
  CHECK_THAT(refusal_of([&] { files->read("parts", {}); }), Contains("is a directory"));
  CHECK(path_beside("example:a.toml", "b.csv") == "example:b.csv");
  CHECK(path_beside("parts/a.toml", "example:b") == "example:b");
}

TEST_CASE("a file past its limit is refused unread") {
  const ScratchFolder folder;
  Files files(folder.path, {});
  for (const auto& [name, mebibytes] : {std::pair{"big.toml", 16U}, {"big.blif", 512U}}) {
    std::ofstream(folder.path / name) << "x";
    std::filesystem::resize_file(folder.path / name, (std::uintmax_t{mebibytes} << 20U) + 1);
    CHECK_THAT(refusal_of([&, path = name] { files.read(path, {}); }),
               Contains("limit of " + std::to_string(mebibytes) + " MiB"));
  }
  CHECK_THAT(refusal_of([&] { files.read("/dev/zero", {}); }), Contains("limit of 64 MiB"));
}

TEST_CASE("all of data/ is built in") {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator("data")) {
    if (!entry.is_regular_file()) continue;
    std::ifstream stream(entry.path(), std::ios::binary);
    const std::string text(std::istreambuf_iterator<char>(stream), {});
    const std::filesystem::path path = entry.path().lexically_relative("data");
    CHECK(find_example(path.string()).text == text);
    if (path.extension() == ".toml") {
      CHECK(
          Files("", {}).read("example:" + (path.parent_path() / path.stem()).string(), {})->text ==
          text);
    }
    ++count;
  }
  CHECK(count == examples().size());
  const std::string near = std::string(examples().front().path) + "x";
  CHECK_THAT(refusal_of([&] { find_example(near); }), Contains("the nearest is"));
}

}  // namespace
}  // namespace upsetmc::study
