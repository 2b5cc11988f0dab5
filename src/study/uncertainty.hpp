#pragma once

#include "study/key_path.hpp"

namespace upsetmc::study {

inline constexpr std::string_view uncertainty_table = "uncertainty";

/// `[uncertainty]` with each quoted key, such as "memory.size", made into nested tables. TOML reads
/// an unquoted one that way, and so overrides and sweeps reach both.
NodePtr nested_uncertainty(const Node& table);
/// The same for the key of an override. A key outside `[uncertainty]` stays as it is.
KeyPath nested_uncertainty(const KeyPath& path, const Origin& origin);

}  // namespace upsetmc::study
