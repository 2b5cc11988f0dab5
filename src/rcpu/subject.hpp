#pragma once

#include "model/subject.hpp"

namespace upsetmc::rcpu {

/// `[rcpu]`: the five structures of a router's control processing unit, from Kolisnyk, Piskachova
/// and Kharchenko, "The Method of Diversity-Based Ensuring the Reliability of the Router in the
/// IIoT System".
model::Subject subject();

}  // namespace upsetmc::rcpu
