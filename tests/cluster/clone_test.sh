#!/usr/bin/env bash
# Builds the committed sources from a fresh clone, installs them, removes the clone and runs the
# main job from another folder. Usage: clone_test.sh [CMAKE_OPTION...]
set -euo pipefail
root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "file://$root" "$scratch/clone"
cd "$scratch/clone"
UPSETMC_BUILD=build jobs/build.sh "$@"
cmake --install build --prefix "$scratch/prefix"

mkdir "$scratch/elsewhere"
cd "$scratch/elsewhere"
rm -rf "$scratch/clone"
PATH=$scratch/prefix/bin:$PATH
upsetmc --version | grep -F "$(git -C "$root" rev-parse --short=7 HEAD)"
upsetmc example memory-sizes >study.toml
upsetmc run study.toml
upsetmc validate study.h5 >/dev/null
echo "clone_test.sh: passed"
