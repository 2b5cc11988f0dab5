#!/usr/bin/env bash
# Submits a study as a Slurm array of shards, and a job that merges them once all are done. Each
# shard requeues itself as slurm_run.sbatch does. After a failure, the same command goes on from
# what the shards have saved in OUTPUT.shards/.
#
# Usage: slurm_array.sh [--SBATCH_OPTION=VALUE...] SHARDS STUDY OUTPUT.h5 [RUN_OPTION...]
#   slurm_array.sh --account=rad --partition=batch 100 sweep.toml sweep.h5 --trials 1e11
set -euo pipefail
scripts=$(dirname "$(readlink -f "$0")")

fail() {
  echo "slurm_array.sh: $1" >&2
  exit 2
}

options=()
while [[ ${1:-} == -* ]]; do
  case $1 in
    -h | --help) exec sed -n '2,/^set /s/^# \?//p' "$0" ;;
    -a* | --array*) fail "$1 is set by this script; give the number of shards instead" ;;
  esac
  options+=("$1")
  shift
done
[[ $# -ge 3 && $1 =~ ^[1-9][0-9]{0,6}$ && $3 == *.h5 ]] ||
  fail "use: slurm_array.sh [--SBATCH_OPTION=VALUE...] SHARDS STUDY OUTPUT.h5 [RUN_OPTION...]"
shards=$1 study=$2 output=$3
shift 3

[[ $study == example:* || -r $study ]] || fail "cannot read $study; check the path"
[[ ! -e $output ]] || fail "$output exists; remove it or choose another name"
command -v "${UPSETMC:-upsetmc}" >/dev/null ||
  fail "${UPSETMC:-upsetmc} is not found; put it on PATH or set UPSETMC"
folder=${output%.h5}.shards
mkdir -p "$folder"
logs=${folder//%/%%}

array=$(UPSETMC_SHARDS=$shards UPSETMC_SHARD_FOLDER=$folder sbatch --parsable --export=ALL \
  --output="$logs/%a.log" "${options[@]}" --array="0-$((shards - 1))" \
  "$scripts/slurm_run.sbatch" "$study" "$@")
array=${array%%;*}
echo "Submitted array $array; its logs go to $folder"

merge=$(sbatch --parsable --export=ALL --output="$logs/merge.log" "${options[@]}" \
  --nodes=1 --ntasks=1 --ntasks-per-node=1 --cpus-per-task=1 \
  --dependency="afterok:$array" --kill-on-invalid-dep=yes \
  "$scripts/slurm_merge.sbatch" "$shards" "$folder" "$output")
echo "Submitted merge ${merge%%;*}; it writes $output"
