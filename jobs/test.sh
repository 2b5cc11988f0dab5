#!/usr/bin/env bash
# Installs what the tests need, builds with warnings as errors and runs the tests.
# Arguments go to CMake, as in -DUPSETMC_SANITIZE=address,undefined.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${UPSETMC_BUILD:-build}

jobs/packages.sh test
jobs/build.sh -DUPSETMC_TESTS=ON -DUPSETMC_WERROR=ON "$@"
ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error
# Debian's own interpreter is the one that sees Debian's Python packages.
UPSETMC=$build/upsetmc /usr/bin/python3 -m pytest -q -rs -n auto --maxprocesses 4 --dist loadfile \
  tests/e2e
