#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "models/circuit/read/formats/flatten.hpp"

namespace upsetmc::circuit {

/// Turns the instances that are not of modules into cells of their parent, or into its ports.
class CellBinder {
 public:
  /// The cells' types are added to `flat`.
  CellBinder(const Binding& binding, bool verilog, Draft& flat)
      : binding_(binding), verilog_(verilog), flat_(flat) {}

  bool is_macro(std::string_view type);
  /// `outline` is the module of the instance's type, if there is one, which names its pins.
  void cut_out(const Instance& instance, const Module* outline, Module& parent);
  void add_cell(const Instance& instance, const Module* outline, Module& parent);
  /// Call it last.
  void refuse_unused_macros() const;

  [[noreturn]] void refuse(const Instance& instance, const std::string& cause,
                           const std::string& fix) const;
  [[noreturn]] void refuse_pin(const Instance& instance, std::string_view pin) const;

 private:
  /// Null for an unknown cell.
  const LibraryCell* find_cell(std::string_view type);
  [[noreturn]] void refuse_unknown(const Instance& instance) const;
  [[noreturn]] void refuse_unsupported(const Instance& instance, const LibraryCell& cell,
                                       const Module& parent) const;
  std::string_view pin_name(const Instance& instance, std::size_t index, const Module* outline,
                            const LibraryCell* cell);
  /// Notes the connection if `pin` is a supply, which it is if the library or its name says so.
  bool take_supply(const Instance& instance, const Connection& connection, std::string_view pin,
                   const LibraryCell* cell, Module& parent) const;

  const Binding& binding_;
  bool verilog_;
  Draft& flat_;
  std::map<const LibraryCell*, std::uint32_t> types_;
  std::map<std::string_view, std::optional<LibraryCell>> yosys_cells_;
  std::vector<bool> macros_used_ = std::vector<bool>(binding_.macros.size());
  bool warned_of_order_ = false;
};

}  // namespace upsetmc::circuit
