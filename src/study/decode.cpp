#include <algorithm>
#include <array>
#include <optional>

#include "study/files.hpp"

namespace upsetmc::study {
namespace {

char32_t byte_at(std::string_view bytes, std::size_t index) {
  return static_cast<unsigned char>(bytes[index]);
}

/// Collects code points as UTF-8, making line ends LF and typographic spaces plain.
class CleanText {
 public:
  CleanText(const std::string& name, std::size_t expected) : name_(name) {
    text_.reserve(expected);
  }

  void add(char32_t point) {
    const bool ends_crlf = after_return_ && point == '\n';
    after_return_ = point == '\r';
    if (point == 0) refuse("holds binary data, not text");
    if (ends_crlf) return;
    if (point < 0x80) {
      text_ += after_return_ ? '\n' : static_cast<char>(point);
    } else if (point == 0xA0 || (point >= 0x2000 && point <= 0x200A) || point == 0x202F ||
               point == 0x3000) {
      text_ += ' ';
    } else if (point != 0xFEFF && point != 0x200B && point != 0x2060) {  // These have no width.
      const unsigned trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      text_ += static_cast<char>(0xFF80U >> trailing | point >> (6 * trailing));
      for (unsigned i = trailing; i-- > 0;) {
        text_ += static_cast<char>(0x80U | (point >> (6 * i) & 0x3FU));
      }
    }
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    const auto line = static_cast<std::size_t>(std::count(text_.begin(), text_.end(), '\n')) + 1;
    throw InputError({name_, line}, cause, "give a text file, saved as UTF-8");
  }

  std::string finish() {
    while (text_.ends_with('\x1A')) text_.pop_back();  // DOS's end-of-file mark.
    return std::move(text_);
  }

 private:
  const std::string& name_;
  std::string text_;
  bool after_return_ = false;
};

/// The code point at `at`, which then moves past it; nothing if the bytes are not UTF-8.
std::optional<char32_t> take_utf8(std::string_view bytes, std::size_t& at) {
  const char32_t lead = byte_at(bytes, at);
  if (lead < 0x80) return byte_at(bytes, at++);
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || at + length > bytes.size()) return std::nullopt;
  char32_t point = lead & (0xFFU >> (length + 1));
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte_at(bytes, at + i) & 0xC0U) != 0x80) return std::nullopt;
    point = point << 6U | (byte_at(bytes, at + i) & 0x3FU);
  }
  const bool overlong = (length == 3 && point < 0x800) || (length == 4 && point < 0x10000);
  if (overlong || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) return std::nullopt;
  at += length;
  return point;
}

/// Decided for the whole file, since some pairs of Windows-1252 letters are valid UTF-8 too.
bool is_mostly_utf8(std::string_view bytes) {
  std::ptrdiff_t lead = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    if (const auto point = take_utf8(bytes, at)) {
      lead += *point >= 0x80 ? 1 : 0;
    } else {
      --lead;
      ++at;
    }
  }
  return lead > 0;
}

char32_t from_windows_1252(char32_t byte) {
  static constexpr std::u32string_view from_0x80 =
      U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(from_0x80.size() == 32);
  return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

/// Which byte of each pair is the high one, if the text is UTF-16. Without a byte-order mark it
/// shows in the zeros beside ASCII letters.
std::optional<std::size_t> utf16_high_byte(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return 1;
  if (bytes.starts_with("\xFE\xFF")) return 0;
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * pairs; ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  for (const std::size_t high : {0, 1}) {
    if (2 * zeros[high] > pairs && 8 * zeros[1 - high] <= pairs) return high;
  }
  return std::nullopt;
}

void add_utf16(std::string_view bytes, std::size_t high, CleanText& text) {
  const auto unit = [&](std::size_t at) -> char32_t {
    if (at + 2 > bytes.size()) text.refuse("the UTF-16 text ends in the middle of a character");
    return byte_at(bytes, at + high) << 8U | byte_at(bytes, at + 1 - high);
  };
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t point = unit(at);
    if (point >= 0xD800 && point < 0xE000) {
      at += 2;
      const char32_t low = unit(at);
      if (point >= 0xDC00 || low < 0xDC00 || low >= 0xE000) text.refuse("is not valid UTF-16");
      point = 0x10000 + ((point - 0xD800) << 10U) + (low - 0xDC00);
    }
    text.add(point);
  }
}

/// Refuses the binary formats that people bring, each with its own way out.
void refuse_known_binary(std::string_view bytes, const std::string& name) {
  struct Format {
    std::string_view start;
    const char* what;
    const char* fix;
  };
  constexpr const char* as_csv = "save the sheet as CSV, and name that file";
  constexpr const char* unpack = "unpack it, or pack it with gzip";
  static constexpr Format formats[] = {
      {"\x89HDF\r\n", "an HDF5 file", "use `upsetmc report` to read a result file"},
      {"PK\x03\x04", "a spreadsheet or another ZIP archive", as_csv},
      {"\xD0\xCF\x11\xE0", "a spreadsheet or another Office document", as_csv},
      {"%PDF-", "a PDF document", "copy its table into a CSV file"},
      {"\xFD\x37zXZ", "an xz archive", unpack},
      {"\x28\xB5\x2F\xFD", "a Zstandard archive", unpack},
      {"BZh91AY&SY", "a bzip2 archive", unpack}};
  for (const Format& format : formats) {
    if (!bytes.starts_with(format.start)) continue;
    throw InputError({name}, std::string("this is ") + format.what + ", not text", format.fix);
  }
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
  refuse_known_binary(bytes, name);
  const auto plain = [](char byte) {
    return byte != '\r' && byte != '\x1A' && byte != 0 && (byte & 0x80) == 0;
  };
  if (std::all_of(bytes.begin(), bytes.end(), plain)) return std::string(bytes);

  CleanText text(name, bytes.size());
  if (const auto high = utf16_high_byte(bytes)) {
    add_utf16(bytes, *high, text);
    return text.finish();
  }
  const bool utf8 = bytes.starts_with("\xEF\xBB\xBF") || is_mostly_utf8(bytes);
  for (std::size_t at = 0; at < bytes.size();) {
    const auto point = utf8 ? take_utf8(bytes, at) : std::nullopt;
    text.add(point ? *point : from_windows_1252(byte_at(bytes, at++)));
  }
  return text.finish();
}

}  // namespace upsetmc::study
