#pragma once

#include "model/subject.hpp"

namespace upsetmc::circuit {

/// `[circuit]`: gate-level injection of many faults at once, after Hescott, Ness and Lilja,
/// "MEMESTAR: A Simulation Framework for Reliability Evaluation over Multiple Environments".
model::Subject subject();

}  // namespace upsetmc::circuit
