#!/usr/bin/env bash
# Runs the libFuzzer harnesses under AddressSanitizer and UBSan. Needs clang, libclang-rt-dev and
# libomp-dev. What a harness finds is kept in build-fuzz/found/, and its corpus in build-fuzz/corpus/.
# Usage: jobs/fuzz.sh [SECONDS [NAME...]]   60 s each by default; NAME as in tests/fuzz/NAME_fuzz.cpp.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${UPSETMC_BUILD:-build-fuzz}
seconds=${1:-60}
names=("${@:2}")
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: jobs/fuzz.sh [SECONDS [NAME...]]" >&2
  exit 2
fi
if ((${#names[@]} == 0)); then
  for harness in tests/fuzz/*_fuzz.cpp; do names+=("$(basename "$harness" _fuzz.cpp)"); done
fi

CC=clang CXX=clang++ cmake -S . -B "$build" -DUPSETMC_FUZZ=ON -DUPSETMC_SANITIZE=address,undefined
cmake --build "$build" -j "${UPSETMC_JOBS:-$(nproc)}" --target "${names[@]/%/_fuzz}"

mkdir -p "$build/found"
status=0
for name in "${names[@]}"; do
  corpora=("$build/corpus/$name")
  mkdir -p "${corpora[0]}"
  if [[ -d tests/fuzz/seeds/$name ]]; then corpora+=("tests/fuzz/seeds/$name"); fi
  if "$build/tests/${name}_fuzz" -max_total_time="$seconds" -max_len=4096 -timeout=10 \
    -artifact_prefix="$build/found/$name-" "${corpora[@]}" >"$build/$name.log" 2>&1; then
    echo "$name: $(tail -n 1 "$build/$name.log")"
  else
    tail -n 40 "$build/$name.log"
    echo "$name: FAILED; see $build/$name.log"
    status=1
  fi
done
exit "$status"
