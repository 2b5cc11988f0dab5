#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, in build-sanitize.
set -euo pipefail
cd "$(dirname "$0")/.."

export LSAN_OPTIONS=suppressions=$PWD/tests/support/leaks.supp:print_suppressions=0
# A finding must not look like one of the program's own exit statuses.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
UPSETMC_BUILD=build-sanitize jobs/test.sh -DUPSETMC_SANITIZE=address,undefined -DUPSETMC_WERROR=OFF
