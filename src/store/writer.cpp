#include "store/writer.hpp"

#include "store/layout.hpp"

namespace upsetmc::store {

template <class Change>
void Writer::change_draft(Change change) {
  try {
    if (!draft_) {
      const auto access =
          destination_.has_contents() ? Group::Access::update : Group::Access::create;
      draft_.emplace(Group::open_file(destination_.start_draft(), access));
    }
    change(*draft_);
  } catch (const Hdf5Error& error) {
    destination_.fail(error.what());
  }
}

Writer::Writer(Destination& destination, const Header& header, const study::Source& source,
               const std::string& resolved_study)
    : destination_(destination) {
  change_draft([&](const Group& root) {
    write_header(root, header);
    write_study(root, source, resolved_study);
    remove_results(root);
  });
}

void Writer::write(std::size_t index, const std::string& name, const StoredCase& stored) {
  change_draft([&](const Group& root) { write_case(root, index, name, stored); });
}

void Writer::start_draft() {
  change_draft([](const Group&) {});
}

void Writer::publish(const Header& header) {
  change_draft([&](Group& root) {
    write_header(root, header);
    root.close();
  });
  draft_.reset();
  destination_.publish_draft();
}

void add_results(Destination& destination, const Results& results) {
  destination.keep_contents();
  try {
    Group root = Group::open_file(destination.start_draft(), Group::Access::update);
    write_results(root, results);
    root.close();
  } catch (const Hdf5Error& error) {
    destination.fail(error.what());
  }
  destination.publish_draft();
}

}  // namespace upsetmc::store
