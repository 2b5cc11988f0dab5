#pragma once

#include <string>

#include "run/file_header.hpp"
#include "run/mpi_world.hpp"

// What the ranks check together before a run. Every rank must call each function.
namespace upsetmc::run {

/// Whether all ranks were given the same `arguments`. If not, rank 0 throws InputError.
/// `names_a_file` says that one of the arguments is a file in this rank's folder.
bool check_same_work(MpiWorld& world, const std::string& arguments, bool names_a_file,
                     const Warn& warn);

/// The cores that this rank may use, less those that belong to its neighbours on the node. Rank 0
/// warns if ranks will take turns on a core.
int share_out_cores(const MpiWorld& world, const Warn& warn);

}  // namespace upsetmc::run
