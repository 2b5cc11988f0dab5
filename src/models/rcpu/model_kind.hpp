#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::rcpu {

/// `[rcpu]`: the five structures of a router's control processing unit, from Kolisnyk, Piskachova
/// and Kharchenko, "The Method of Diversity-Based Ensuring the Reliability of the Router in the
/// IIoT System".
model::ModelKind model_kind();

}  // namespace upsetmc::rcpu
