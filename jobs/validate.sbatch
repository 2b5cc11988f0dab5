#!/usr/bin/env bash
# The validation campaign of docs/methods/validation.md, on the cores of one node.
#
# Usage: jobs/validate.sbatch [OPTION...]          --help lists the options
#        sbatch jobs/validate.sbatch [OPTION...]   from the top of the source tree
#
#SBATCH --job-name=upsetmc-validation
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00
set -euo pipefail

# Slurm runs a copy of this script, which has nothing beside it.
for jobs in "$(dirname "$0")" "${SLURM_SUBMIT_DIR:-.}/jobs" "${SLURM_SUBMIT_DIR:-.}"; do
  campaign=$jobs/validation/campaign.py
  if [[ -f $campaign ]]; then break; fi
done
if [[ ! -f $campaign ]]; then
  echo "validate.sbatch: jobs/validation is not found; submit from the top of the source tree" >&2
  exit 2
fi
exec python3 -B "$campaign" ${SLURM_CPUS_PER_TASK:+--jobs "$SLURM_CPUS_PER_TASK"} "$@"
