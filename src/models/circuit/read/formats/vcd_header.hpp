#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "models/circuit/read/formats/vcd.hpp"

namespace upsetmc::circuit {

/// The words of a dump, with their lines.
class VcdWords {
 public:
  VcdWords(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

  /// Empty at the end of the text.
  std::string_view next();
  /// The words up to the next `$end`.
  std::vector<std::string_view> until_end();
  [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const;

 private:
  std::string_view rest_;
  std::string file_;
  std::size_t line_ = 1;
};

/// One bit of a dumped variable.
struct VcdBit {
  std::string_view code;
  std::uint64_t from_right = 0;
  bool operator==(const VcdBit&) const = default;
};

/// Reads the definitions, and returns the bit of each input and then that of the clock.
std::vector<VcdBit> find_vcd_signals(VcdWords& words, const VcdSampling& sampling);

}  // namespace upsetmc::circuit
