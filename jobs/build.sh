#!/usr/bin/env bash
# Builds build/upsetmc. Arguments go to CMake. UPSETMC_BUILD names another build folder and
# UPSETMC_JOBS the number of compilers.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${UPSETMC_BUILD:-build}

# A compiler may take 1.5 GiB, so memory can be the tighter limit.
by_memory=$(awk '/^MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo)
jobs=$(nproc)
((by_memory >= jobs)) || jobs=$((by_memory > 0 ? by_memory : 1))

cmake -S . -B "$build" --log-level=WARNING -DCMAKE_TARGET_MESSAGES=OFF "$@"
cmake --build "$build" --parallel "${UPSETMC_JOBS:-$jobs}"
