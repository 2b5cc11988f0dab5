#pragma once

#include "models/interface/model_kind.hpp"

namespace upsetmc::circuit {

/// `[circuit]`: gate-level injection of many faults at once, after Hescott, Ness and Lilja,
/// "MEMESTAR: A Simulation Framework for Reliability Evaluation over Multiple Environments".
model::ModelKind model_kind();

}  // namespace upsetmc::circuit
