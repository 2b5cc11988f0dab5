#pragma once

namespace upsetmc {

extern const char* const program_version;
/// The commit that was built, with "-dirty" for uncommitted changes; "unknown" outside a checkout.
extern const char* const program_commit;

}  // namespace upsetmc
