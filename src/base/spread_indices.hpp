#pragma once

#include <cstddef>
#include <vector>

namespace upsetmc {

/// At most `most` ascending indices below `count`, from the first to the last. The steps are
/// uneven, since even ones could fall on the same value of a sweep's fastest key every time.
std::vector<std::size_t> spread(std::size_t count, std::size_t most);

}  // namespace upsetmc
