#!/usr/bin/env bash
# Joins the shards of a job array. slurm_array.sh submits it.
#
# Usage: sbatch slurm_merge.sbatch SHARDS FOLDER OUTPUT.h5
#
#SBATCH --job-name=upsetmc-merge
#SBATCH --time=01:00:00
set -euo pipefail

if (($# != 3)); then
  echo "use: sbatch slurm_merge.sbatch SHARDS FOLDER OUTPUT.h5" >&2
  exit 2
fi
files=()
for ((shard = 0; shard < $1; ++shard)); do files+=("$2/$shard.h5"); done
exec "${UPSETMC:-upsetmc}" merge "${files[@]}" -o "$3"
