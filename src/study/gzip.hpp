#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace upsetmc::study {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Unpacks the file called `name`. Refuses one that is damaged or holds more than `most` bytes.
std::string gunzip(std::string_view packed, std::size_t most, const std::string& name);

}  // namespace upsetmc::study
