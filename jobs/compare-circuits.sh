#!/usr/bin/env bash
# Compares the .bench and .blif circuits of a folder over a range of gate failure rates, as Figs. 6
# and 7 of the MEMESTAR paper do. Writes OUTPUT.toml, OUTPUT.h5 and OUTPUT.html. Of two files with
# one stem it takes the .bench; a circuit that cannot be read is named and left out.
#
# Usage: compare-circuits.sh FOLDER OUTPUT [RUN_OPTION...]
#   compare-circuits.sh iscas89 comparison --trials 1e6 --set circuit.latency=10
set -euo pipefail

fail() {
  echo "compare-circuits.sh: $1" >&2
  exit 2
}

[[ ${1:-} != -h && ${1:-} != --help ]] || exec sed -n '2,/^set /s/^# \?//p' "$0"
[[ $# -ge 2 && $2 != -* ]] || fail "use: compare-circuits.sh FOLDER OUTPUT [RUN_OPTION...]"
[[ -d $1 ]] || fail "$1 is not a folder"
folder=$1 output=$2
shift 2
program=${UPSETMC:-$(command -v upsetmc || echo "$(dirname "$(readlink -f "$0")")/../build/upsetmc")}
command -v "$program" >/dev/null || fail "upsetmc is not found; put it on PATH or set UPSETMC"

# The check of each circuit needs the options that change the study, such as a library.
changes=() again=''
for ((i = 1; i <= $#; i++)); do
  next=$((i + 1))
  case ${!i} in
    --set) changes+=(--set "${!next:-}") ;;
    --set=*) changes+=("${!i}") ;;
    --force | --resume) again=yes ;;
  esac
done
for file in "$output".{toml,h5,html}; do
  [[ -n $again || ! -e $file ]] || fail "$file exists; add --force to replace it"
done

write_study() {
  cat <<STUDY
title = "Circuits compared"

[run]
trials = 1e5

[circuit]
weighting = "area"
latency = 1
cycles = 10000
ranked_cells = 0

[sweep]
"circuit.netlist" = [$1]
"circuit.gate_failure_rate" = { from = 1e-6, to = 0.1, points = 11, spacing = "log" }
STUDY
}

trial=$(mktemp --suffix=.toml -p "$(dirname "$output")")
trap 'rm -f "$trial"' EXIT
netlists=''
shopt -s nullglob
for file in "$folder"/*.{bench,blif}; do
  [[ $file == *.bench || ! -e ${file%.blif}.bench ]] || continue
  path=$(realpath --no-symlinks --relative-to="$(dirname "$output")" -- "$file")
  path=${path//\\/\\\\}
  quoted="\"${path//\"/\\\"}\""
  write_study "$quoted" >"$trial"
  if problem=$("$program" exact "$trial" "${changes[@]}" 2>&1 >/dev/null); then
    netlists+=$'\n'"  $quoted,"
  else
    echo "compare-circuits.sh: left out $file: $problem" >&2
  fi
done
[[ -n $netlists ]] || fail "$folder holds no .bench or .blif circuit that can be read"

write_study "$netlists"$'\n' >"$output.toml"
"$program" run "$output.toml" -o "$output.h5" "$@"
"$program" report "$output.h5" --format html >"$output.html"
echo "compare-circuits.sh: the plots are in $output.html" >&2
