#!/usr/bin/env bash
# Runs a study on MPI ranks with OpenMP threads. Two minutes before the wall-time limit it saves
# and requeues itself, and so goes on until the study is done.
#
# Usage: sbatch [SBATCH_OPTION...] slurm_run.sbatch STUDY [RUN_OPTION...]
#   sbatch --account=rad --partition=batch --nodes=4 slurm_run.sbatch sweep.toml --trials 1e10
#
# There is one rank on each node, unless you give --ntasks or --ntasks-per-node.
#
# UPSETMC           the program (default: upsetmc, on PATH)
# UPSETMC_LAUNCHER  srun or mpirun (default: srun where it has PMIx)
#
#SBATCH --job-name=upsetmc
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

fail() {
  echo "slurm_run.sbatch: $1" >&2
  exit 2
}

[[ -n ${SLURM_JOB_ID:-} && $# -gt 0 ]] || fail "use: sbatch slurm_run.sbatch STUDY [RUN_OPTION...]"
program=$(command -v "${UPSETMC:-upsetmc}") ||
  fail "${UPSETMC:-upsetmc} is not found; put it on PATH or set UPSETMC before sbatch"
threads=${SLURM_CPUS_PER_TASK:-1}
export OMP_NUM_THREADS=$threads

# Slurm sets SLURM_NTASKS for --ntasks, but not every version does for --ntasks-per-node.
tasks=${SLURM_NTASKS:-$((${SLURM_NTASKS_PER_NODE:-1} * ${SLURM_JOB_NUM_NODES:-1}))}

job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  [[ -n ${UPSETMC_SHARDS:-} ]] || fail "the tasks would share one file; submit with slurm_array.sh"
  # The last task's own job number is also the array's, and would requeue every task.
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  set -- "$@" --shard "$SLURM_ARRAY_TASK_ID/$UPSETMC_SHARDS" \
    -o "$UPSETMC_SHARD_FOLDER/$SLURM_ARRAY_TASK_ID.h5"
fi

launcher=${UPSETMC_LAUNCHER:-}
if [[ -z $launcher ]]; then
  if [[ $(srun --mpi=list 2>&1) == *pmix* ]]; then launcher=srun; else launcher=mpirun; fi
fi
case $launcher in
  # Exit status 75 is no failure, so it must not get the other ranks killed.
  srun) launch=(srun --mpi=pmix --ntasks="$tasks" --cpus-per-task="$threads" --kill-on-bad-exit=0) ;;
  mpirun) launch=(mpirun -np "$tasks" --bind-to none) ;;
  *) fail "UPSETMC_LAUNCHER is \"$launcher\"; use srun or mpirun" ;;
esac

echo "job $job, start $((${SLURM_RESTART_COUNT:-0} + 1)): $tasks ranks x $threads threads" \
  "under $launcher"
UPSETMC_STATUS_FILE=$(mktemp)
export UPSETMC_STATUS_FILE
trap 'rm -f "$UPSETMC_STATUS_FILE"' EXIT

warned=false
cancelled=false
trap 'warned=true; echo "job $job: time is nearly up"; kill -USR1 "${!:-}" || true' USR1
# Slurm sends SIGTERM to the ranks itself. Staying alive gives them the time to save.
trap 'cancelled=true' TERM
# In the background, since a shell acts on a signal only between commands.
"${launch[@]}" "$program" run "$@" --resume &
ranks=$!

# A `wait` that a signal interrupts can lose the exit status, or a second signal.
naps_since_done=0
while kill -0 "$ranks" 2>/dev/null; do
  sleep 0.25 || true
  # Once rank 0 has given its status, a launcher that lingers is waiting for a lost node.
  if [[ -s $UPSETMC_STATUS_FILE ]] && ((++naps_since_done == 60)); then
    kill -KILL "$ranks" || true
  fi
done
status=0
wait "$ranks" || status=$?
if [[ -s $UPSETMC_STATUS_FILE ]]; then status=$(<"$UPSETMC_STATUS_FILE"); fi

if ((status == 75)) && $warned && ! $cancelled; then
  echo "job $job: saved; requeueing"
  scontrol requeue "$job" || echo "job $job: not requeued; submit it again to go on" >&2
fi
exit "$status"
