#pragma once

#include <span>
#include <string_view>

namespace upsetmc::study {

/// A file of data/, built into the program.
struct Example {
  std::string_view path;  ///< Below data/, such as "memory-sizes.toml".
  std::string_view text;
};

/// In order of path.
std::span<const Example> examples();

/// The example with this path, with or without ".toml". Throws InputError naming the nearest.
const Example& find_example(std::string_view name);

}  // namespace upsetmc::study
