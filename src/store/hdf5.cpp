#include "store/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cstdlib>
#include <type_traits>

namespace upsetmc::store {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

[[noreturn]] void throw_library_error() {
  std::string reason;
  H5Ewalk2(
      H5E_DEFAULT, H5E_WALK_UPWARD,
      [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
        if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
        return 0;
      },
      &reason);
  // A failed system call is reported at length; its own message is the part that helps.
  const std::string marker = "error message = '";
  if (const std::size_t found = reason.find(marker); found != std::string::npos) {
    reason.erase(0, found + marker.size());
    reason.resize(std::min(reason.size(), reason.find('\'')));
  }
  throw Hdf5Error(reason.substr(0, reason.find_first_of(":\n")));
}

template <class Status>
Status checked(Status status) {
  if (status < 0) throw_library_error();
  return status;
}

void start_library() {
  static const bool started = [] {
    // HDF5's own locks fail on some Lustre and NFS mounts, and no file is changed in place here.
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
    // Its exit handler crashes on a file that a full disk kept it from closing.
    H5dont_atexit();
    return H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr) >= 0;
  }();
  if (!started) throw Hdf5Error("the HDF5 library did not start");
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // The 1.10 format checksums its metadata, attributes included.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  // Left to grow, the cache keeps every case's group and takes many times its nominal size.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  checked(H5Pget_mdc_config(access, &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = std::size_t{1} << 20U;
  checked(H5Pset_mdc_config(access, &cache));
  return access;
}

template <class T>
hid_t native_type() {
  return std::is_same_v<T, double> ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT64;
}

/// Fixed-length, since variable-length strings live in a heap with no checksum.
Handle text_type(std::size_t size) {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, std::max<std::size_t>(size, 1)));
  checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

Handle list_space(hsize_t length) { return Handle(H5Screate_simple(1, &length, nullptr)); }

std::size_t length_of(hid_t space) {
  constexpr hssize_t longest = hssize_t{1} << 30U;
  const hssize_t length = checked(H5Sget_simple_extent_npoints(Handle(space)));
  if (length > longest) throw Hdf5Error("a dataset is too long");
  return static_cast<std::size_t>(length);
}

void require_single(hid_t space) {
  if (length_of(space) != 1) throw Hdf5Error("a single value was expected");
}

/// `read` fills a buffer with the one string of the given type.
template <class Read>
std::string read_string(const Handle& type, Read read) {
  if (H5Tget_class(type) != H5T_STRING) throw Hdf5Error("text was expected");
  if (H5Tis_variable_str(type) > 0) {
    char* held = nullptr;
    checked(read(&held));
    std::string text = held == nullptr ? "" : held;
    H5free_memory(held);
    return text;
  }
  std::string text(H5Tget_size(type), '\0');
  checked(read(text.data()));
  text.resize(text.find_last_not_of('\0') + 1);
  return text;
}

void write_dataset(hid_t group, const std::string& name, hid_t type, hsize_t length,
                   const void* data) {
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_obj_track_times(layout, false));
  constexpr hsize_t chunk_bytes = hsize_t{1} << 20U;
  const hsize_t chunk = std::min(length, std::max<hsize_t>(chunk_bytes / H5Tget_size(type), 1));
  checked(H5Pset_chunk(layout, 1, &chunk));
  constexpr std::size_t worth_compressing = 512;
  if (length * H5Tget_size(type) > worth_compressing && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
    if (length > 1) checked(H5Pset_shuffle(layout));
    checked(H5Pset_deflate(layout, 1));
  }
  checked(H5Pset_fletcher32(layout));
  // With no chunk cache a full disk shows in the write, where the library recovers from it.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  checked(H5Pset_chunk_cache(access, 0, 0, 1));
  Handle dataset(
      H5Dcreate2(group, name.c_str(), type, list_space(length), H5P_DEFAULT, layout, access));
  checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data));
  dataset.close();
}

void write_attribute(hid_t group, const std::string& name, hid_t type, hid_t space,
                     const void* data) {
  const Handle attribute(H5Acreate2(group, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, data));
}

}  // namespace

Handle::Handle(std::int64_t id) : id_(checked(id)) {}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void Handle::close() { checked(H5Idec_ref(std::exchange(id_, -1))); }

Group Group::open_file(const std::string& path, Access access) {
  start_library();
  if (access != Access::create) {
    const unsigned flags = access == Access::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR;
    return Group(Handle(H5Fopen(path.c_str(), flags, file_access())));
  }
  // Free space is remembered, so that rewriting a case at each checkpoint does not grow the file.
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_file_space_strategy(creation, H5F_FSPACE_STRATEGY_FSM_AGGR, true, 1));
  return Group(Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, file_access())));
}

bool Group::has(const std::string& name) const {
  return checked(H5Lexists(handle_, name.c_str(), H5P_DEFAULT)) > 0;
}

Group Group::child(const std::string& name) const {
  return Group(Handle(H5Gopen2(handle_, name.c_str(), H5P_DEFAULT)));
}

Group Group::add_child(const std::string& name, Listing listing) const {
  const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
  checked(H5Pset_obj_track_times(creation, false));
  // Keeps a case's attributes in its header, where they are smallest and quickest.
  checked(H5Pset_attr_phase_change(creation, 32, 24));
  if (listing == Listing::as_added) {
    checked(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  }
  return Group(Handle(H5Gcreate2(handle_, name.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT)));
}

void Group::remove(const std::string& name) const {
  if (has(name)) checked(H5Ldelete(handle_, name.c_str(), H5P_DEFAULT));
}

bool Group::has_attribute(const std::string& name) const {
  return checked(H5Aexists(handle_, name.c_str())) > 0;
}

template <class T>
T Group::attribute(const std::string& name) const {
  if (!has_attribute(name)) throw Hdf5Error("the attribute " + name + " is missing");
  const Handle attribute(H5Aopen(handle_, name.c_str(), H5P_DEFAULT));
  if constexpr (std::is_same_v<T, std::vector<std::uint64_t>>) {
    T values(length_of(H5Aget_space(attribute)));
    checked(H5Aread(attribute, H5T_NATIVE_UINT64, values.data()));
    return values;
  } else if constexpr (std::is_same_v<T, std::string>) {
    require_single(H5Aget_space(attribute));
    const Handle type(H5Aget_type(attribute));
    return read_string(type, [&](void* out) { return H5Aread(attribute, type, out); });
  } else {
    require_single(H5Aget_space(attribute));
    T value{};
    checked(H5Aread(attribute, native_type<T>(), &value));
    return value;
  }
}

template <class T>
void Group::set_attribute(const std::string& name, const T& value) const {
  if (has_attribute(name)) checked(H5Adelete(handle_, name.c_str()));
  if constexpr (std::is_same_v<T, std::vector<std::uint64_t>>) {
    write_attribute(handle_, name, H5T_NATIVE_UINT64, list_space(value.size()), value.data());
  } else if constexpr (std::is_same_v<T, std::string>) {
    write_attribute(handle_, name, text_type(value.size()), Handle(H5Screate(H5S_SCALAR)),
                    value.c_str());
  } else {
    write_attribute(handle_, name, native_type<T>(), Handle(H5Screate(H5S_SCALAR)), &value);
  }
}

template <class T>
std::vector<T> Group::read(const std::string& name) const {
  const Handle dataset(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT));
  std::vector<T> values(length_of(H5Dget_space(dataset)));
  checked(H5Dread(dataset, native_type<T>(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

template <class T>
void Group::write(const std::string& name, const std::vector<T>& values) const {
  if constexpr (std::is_same_v<T, std::string>) {
    std::size_t width = 1;
    for (const std::string& text : values) width = std::max(width, text.size());
    std::string padded(width * values.size(), '\0');
    for (std::size_t i = 0; i < values.size(); ++i) values[i].copy(&padded[i * width], width);
    write_dataset(handle_, name, text_type(width), values.size(), padded.data());
  } else {
    write_dataset(handle_, name, native_type<T>(), values.size(), values.data());
  }
}

void Group::set_units(const std::string& dataset, const std::string& units) const {
  write_attribute(Handle(H5Dopen2(handle_, dataset.c_str(), H5P_DEFAULT)), "units",
                  text_type(units.size()), Handle(H5Screate(H5S_SCALAR)), units.c_str());
}

std::string Group::read_text(const std::string& name) const {
  const Handle dataset(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT));
  require_single(H5Dget_space(dataset));
  const Handle type(H5Dget_type(dataset));
  return read_string(
      type, [&](void* out) { return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, out); });
}

void Group::write_text(const std::string& name, const std::string& text) const {
  write_dataset(handle_, name, text_type(text.size()), 1, text.c_str());
}

template std::uint64_t Group::attribute(const std::string&) const;
template double Group::attribute(const std::string&) const;
template std::string Group::attribute(const std::string&) const;
template std::vector<std::uint64_t> Group::attribute(const std::string&) const;
template void Group::set_attribute(const std::string&, const std::uint64_t&) const;
template void Group::set_attribute(const std::string&, const double&) const;
template void Group::set_attribute(const std::string&, const std::string&) const;
template void Group::set_attribute(const std::string&, const std::vector<std::uint64_t>&) const;
template std::vector<std::uint64_t> Group::read(const std::string&) const;
template std::vector<double> Group::read(const std::string&) const;
template void Group::write(const std::string&, const std::vector<std::uint64_t>&) const;
template void Group::write(const std::string&, const std::vector<double>&) const;
template void Group::write(const std::string&, const std::vector<std::string>&) const;

}  // namespace upsetmc::store
