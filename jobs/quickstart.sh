#!/usr/bin/env bash
# Installs what is missing, builds, then simulates and validates the two main studies on two ranks.
# The second draws its random numbers from Boost.Random. The results go to build/results.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${UPSETMC_BUILD:-build}

jobs/packages.sh build
jobs/build.sh

mkdir -p "$build/results"
# One machine needs no network: the ranks talk through shared memory.
launch=(mpirun -np 2 --oversubscribe --bind-to none --mca pml ob1 --mca btl 'self,vader'
  --mca oob_tcp_if_include lo)
((EUID != 0)) || launch+=(--allow-run-as-root)

for choice in memory-sizes:xoshiro rcpu-structures:boost; do
  study=${choice%:*}
  result=$build/results/$study.h5
  echo
  "${launch[@]}" "$build/upsetmc" run "data/$study.toml" -o "$result" --force \
    --set "run.generator=${choice#*:}"
  "$build/upsetmc" validate "$result" >/dev/null
  "$build/upsetmc" report "$result" --format html >"${result%.h5}.html"
  echo "Validated $result; its plots are in ${result%.h5}.html"
done
