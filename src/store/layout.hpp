#pragma once

#include <optional>
#include <string>

#include "store/contents.hpp"
#include "store/hdf5.hpp"
#include "study/source.hpp"

// Where each thing lies in the HDF5 tree. Readers throw Hdf5Error on what does not hold together.
namespace upsetmc::store {

void write_header(const Group& root, const Header& header);
Header read_header(const Group& root);

void write_study(const Group& root, const study::Source& source, const std::string& resolved);
study::Source read_study(const Group& root);

void write_case(const Group& root, std::size_t index, const std::string& name,
                const StoredCase& stored);
std::optional<CaseProgress> read_progress(const Group& root, std::size_t index);
std::optional<StoredCase> read_case(const Group& root, std::size_t index);

void write_results(const Group& root, const Results& results);
bool lacks_results(const Group& root);
void remove_results(const Group& root);

}  // namespace upsetmc::store
