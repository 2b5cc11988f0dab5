#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace upsetmc::store {

/// A failed HDF5 call, with the library's innermost reason on one line.
class Hdf5Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Owns an HDF5 identifier.
class Handle {
 public:
  /// Throws Hdf5Error if `id` tells of a failure.
  explicit Handle(std::int64_t id);
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle();

  operator std::int64_t() const { return id_; }
  /// Closes now, and throws if buffered data could not be written.
  void close();

 private:
  std::int64_t id_;
};

/// A group, or the root of a file. Every dataset is compressed and carries a checksum.
/// T is std::uint64_t or double; an attribute may also be a std::string or a vector of integers,
/// and a dataset that is written may hold std::string.
class Group {
 public:
  enum class Access { read, update, create };
  static Group open_file(const std::string& path, Access access);
  void close() { handle_.close(); }

  bool has(const std::string& name) const;
  Group child(const std::string& name) const;
  enum class Listing { by_name, as_added };
  Group add_child(const std::string& name, Listing listing = Listing::by_name) const;
  void remove(const std::string& name) const;

  bool has_attribute(const std::string& name) const;
  template <class T>
  T attribute(const std::string& name) const;
  /// Replaces any attribute of that name.
  template <class T>
  void set_attribute(const std::string& name, const T& value) const;

  template <class T>
  std::vector<T> read(const std::string& name) const;
  template <class T>
  void write(const std::string& name, const std::vector<T>& values) const;
  void set_units(const std::string& dataset, const std::string& units) const;
  std::string read_text(const std::string& name) const;
  void write_text(const std::string& name, const std::string& text) const;

 private:
  explicit Group(Handle handle) : handle_(std::move(handle)) {}

  Handle handle_;
};

}  // namespace upsetmc::store
