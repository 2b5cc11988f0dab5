#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kernels/code/code.hpp"
#include "models/interface/model_kind.hpp"

/// The keys that read_code() takes, to be listed among those of a table.
#define UPSETMC_CODE_KEYS                                                                  \
  "code", "data_bits", "check_bits", "corrects", "detects", "symbol_bits", "data_symbols", \
      "check_symbols", "parity_check", "correct_odd_syndromes"

namespace upsetmc::code {

/// The values of keys that a table leaves out, as a study would write them. An empty one is none.
struct Defaults {
  std::string_view code = {};
  std::string_view data_bits = {};
  std::string_view data_symbols = {};
  std::string_view check_symbols = {};
  std::string_view symbol_bits = "8";
};

/// Whether the table gives `code` or `parity_check`.
bool names_code(const study::Table& table);

/// The code that `table` names. `outer_data_bits`, if given, stands in for the table's `data_bits`.
/// A key that follows from the code, such as `check_bits`, may be given but must agree. One that
/// belongs to another kind of code is left unread, so that a sweep may vary `code`.
kernels::code::Code read_code(const study::Table& table, model::Input& input,
                              const std::optional<study::Value>& outer_data_bits = {},
                              const Defaults& defaults = {});

/// "Hsiao (72,64)", "Reed-Solomon (18,16) of 8-bit symbols".
std::string code_name(const kernels::code::Code& code);

}  // namespace upsetmc::code
