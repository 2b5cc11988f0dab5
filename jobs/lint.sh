#!/usr/bin/env bash
# Checks formatting and runs the linters, after a build with tests (jobs/test.sh makes one).
# Usage: jobs/lint.sh [PATTERN]   PATTERN limits clang-tidy to the units whose path matches.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${UPSETMC_BUILD:-build}

tracked() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

tracked '*.cpp' '*.hpp' | xargs -0r clang-format --dry-run --Werror
if git grep -n '<fmt/core.h>' -- '*.cpp' '*.hpp'; then
  echo "lint: include <fmt/format.h>, since fmt 12.2 has no fmt::format in core.h" >&2
  exit 1
fi
tracked '*.sh' '*.sbatch' '*.pbs' '*.bash' .ci/run | xargs -0r shellcheck --external-sources
tracked '*.py' | xargs -0r /usr/bin/python3 -m flake8
tracked '*.py' ':!tests' | xargs -0r /usr/bin/python3 -m mypy --strict

# Each layer is one unit, so the libraries' headers are parsed once a layer. Highway's other
# instruction sets would only repeat the same source.
run-clang-tidy -quiet -p "$build" -j "${UPSETMC_JOBS:-$(nproc)}" \
  -extra-arg=-Wno-unknown-warning-option -extra-arg=-DHWY_COMPILE_ONLY_STATIC "${1:-.}" \
  >"$build/clang-tidy.log" 2>&1 || {
  grep -vE 'warnings? generated|^clang-tidy' "$build/clang-tidy.log"
  exit 1
}
echo "lint: clean"
