#pragma once

#include "study/value.hpp"

namespace upsetmc::model {

/// Whether a word stands in place of a duration, to say that the event does not happen.
inline bool is_never(const study::Value& duration) {
  return duration.is_word("never") || duration.is_word("none");
}

}  // namespace upsetmc::model
