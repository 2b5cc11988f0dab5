#include "study/gzip.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <memory>
#include <new>

#include "base/error.hpp"

namespace upsetmc::study {

std::string gunzip(std::string_view packed, std::size_t most, const std::string& name) {
  constexpr int gzip_wrapper = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ended(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());

  std::string bytes;
  std::string chunk(std::size_t{1} << 16U, '\0');
  for (;;) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = static_cast<uInt>(chunk.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError({name}, "the gzipped file is damaged or cut short", "copy it again");
    }
    const std::size_t got = chunk.size() - stream.avail_out;
    if (bytes.size() + got > most) {
      throw InputError({name},
                       fmt::format("it unpacks to more than the limit of {} MiB", most >> 20U),
                       "check that it is the right file");
    }
    bytes.append(chunk, 0, got);
    if (status != Z_STREAM_END) continue;
    // Gzipped files may be joined end to end, and padded with zeros.
    if (packed.find_first_not_of('\0', packed.size() - stream.avail_in) == std::string_view::npos) {
      return bytes;
    }
    inflateReset(&stream);
  }
}

}  // namespace upsetmc::study
