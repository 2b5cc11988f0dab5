#pragma once

#include <cstddef>

/// What input may not exceed. docs/reference/studies.md states each one.
namespace upsetmc::study::limits {

inline constexpr std::size_t study_bytes = std::size_t{16} << 20U;  ///< CSV tables too.
inline constexpr std::size_t file_bytes = std::size_t{512} << 20U;
inline constexpr std::size_t pipe_bytes = std::size_t{64} << 20U;
inline constexpr std::size_t values = 1'000'000;  ///< In one study or CSV table.
inline constexpr std::size_t csv_columns = 1000;
inline constexpr std::size_t nesting = 32;
inline constexpr std::size_t sweep_points = 1'000'000;
inline constexpr std::size_t swept_keys = 100;
inline constexpr std::size_t series_points = 100'000;
inline constexpr std::size_t quantity_bytes = 200;

}  // namespace upsetmc::study::limits
