#pragma once

#include <optional>
#include <string>

#include "store/contents.hpp"
#include "store/destination.hpp"
#include "store/hdf5.hpp"
#include "study/source.hpp"

namespace upsetmc::store {

/// Writes a result file. Nothing shows at the destination until publish(), and a case is encoded
/// only when it changes. A failure is a RunError.
class Writer {
 public:
  /// Writes the study at once, which finds an unwritable place before any work is done.
  /// Drops /results, which further trials would make stale.
  Writer(Destination& destination, const Header& header, const study::Source& source,
         const std::string& resolved_study);

  void write(std::size_t index, const std::string& name, const StoredCase& stored);
  void publish(const Header& header);
  /// Copies the published file into the next draft now, and not at the next write.
  void start_draft();

 private:
  template <class Change>
  void change_draft(Change change);

  Destination& destination_;
  std::optional<Group> draft_;
};

/// Adds /results to the file that `destination` found there, which must have none.
void add_results(Destination& destination, const Results& results);

}  // namespace upsetmc::store
