"""When the batch scripts go back in the queue, with stand-ins for the schedulers and the launcher.
tests/cluster/slurm_test.sh runs the Slurm ones for real."""

import os
import subprocess

import pytest

# Signals the batch shell as a scheduler would, waits for a warning to be passed on, and ends.
LAUNCHER = """
trap 'warned=1' USR1
for signal in $SIGNALS; do kill -s $signal $PPID; done
while [[ $SIGNALS == *USR1* && ! $warned ]]; do sleep 0.01; done
if [[ $LINGER ]]; then echo $STATUS >"$UPSETMC_STATUS_FILE"; exec tail -f /dev/null; fi
exit $STATUS
"""
QSTAT = r"""printf '    Account_Name = rad\n    Resource_List.walltime = 08:09:00\n'
printf '    Resource_List.select = 4:ncpus=32:mpi\n\tprocs=2\n'"""


@pytest.fixture
def batch(tmp_path, root):
    """Runs a script; returns its exit status and the calls that it made."""
    tools = {"mpirun": LAUNCHER, "qstat": QSTAT, "sbatch": "echo '41;cluster'",
             "scontrol": "", "qsub": "", "upsetmc": "", "sleep": "exec /bin/sleep 0.01"}
    for name, body in tools.items():
        (tmp_path / name).write_text(f'#!/bin/bash\necho "{name} $*" >>calls\n{body}\n')
        (tmp_path / name).chmod(0o755)
    (tmp_path / "calls").touch()

    def run(script, *args, **env):
        done = subprocess.run(["bash", root / "jobs" / script, *args], cwd=tmp_path, timeout=60,
                              env={"PATH": f"{tmp_path}:{os.environ['PATH']}", **env})
        return done.returncode, (tmp_path / "calls").read_text()
    return run


@pytest.mark.parametrize("signals, status, requeued", [
    ("USR1", 75, True), ("USR1", 3, False), ("USR1", 0, False), ("TERM", 75, False),
    ("TERM USR1", 75, False), ("", 75, False)])
def test_a_slurm_job_requeues_only_when_warned_and_saved(batch, signals, status, requeued):
    result, calls = batch(
        "slurm_run.sbatch", "a.toml", SIGNALS=signals, STATUS=str(status), SLURM_JOB_ID="7",
        SLURM_NTASKS="2", UPSETMC_LAUNCHER="mpirun", SLURM_ARRAY_JOB_ID="7",
        SLURM_ARRAY_TASK_ID="2", UPSETMC_SHARDS="3", UPSETMC_SHARD_FOLDER="out")
    assert result == status
    assert "run a.toml --shard 2/3 -o out/2.h5 --resume\n" in calls
    assert ("scontrol requeue 7_2\n" in calls) == requeued


def test_a_slurm_job_requeues_even_if_its_launcher_never_ends(batch):
    result, calls = batch("slurm_run.sbatch", "a.toml", SIGNALS="USR1", STATUS="75", LINGER="1",
                          SLURM_JOB_ID="7", UPSETMC_LAUNCHER="mpirun")
    assert result == 75 and "scontrol requeue 7\n" in calls


@pytest.mark.parametrize("env, ranks", [
    ({"SLURM_NTASKS": "5"}, 5), ({"SLURM_JOB_NUM_NODES": "3"}, 3),
    ({"SLURM_JOB_NUM_NODES": "3", "SLURM_NTASKS_PER_NODE": "2"}, 6)])
def test_a_slurm_job_counts_its_ranks_from_what_slurm_sets(batch, env, ranks):
    result, calls = batch("slurm_run.sbatch", "a.toml", STATUS="0", SLURM_JOB_ID="7",
                          UPSETMC_LAUNCHER="mpirun", **env)
    assert result == 0 and f"mpirun -np {ranks} " in calls


def test_the_merge_waits_for_the_array(batch):
    status, calls = batch("slurm_array.sh", "--account=rad", "3", "example:a", "out.h5")
    array, merge = calls.splitlines()
    assert status == 0
    assert "--account=rad --array=0-2 " in array
    assert "--account=rad " in merge and "--dependency=afterok:41 " in merge


@pytest.mark.parametrize("args", [
    ["0", "example:a", "out.h5"], ["3", "absent.toml", "out.h5"], ["3", "example:a", "old.h5"],
    ["--account", "rad", "3", "example:a", "out.h5"], ["--array=1-2", "3", "example:a", "out.h5"]])
def test_a_wrong_array_is_refused_before_anything_is_submitted(batch, tmp_path, args):
    (tmp_path / "old.h5").touch()
    assert batch("slurm_array.sh", *args) == (2, "")


@pytest.mark.parametrize("signals, status, linger, resubmitted", [
    ("", 75, "", True), ("", 75, "1", True), ("", 3, "", False), ("TERM", 75, "", False)])
def test_a_pbs_job_submits_itself_again_only_when_saved(batch, tmp_path, signals, status, linger,
                                                        resubmitted):
    (tmp_path / "nodes").write_text("a\na\n")
    result, calls = batch(
        "pbs_run.pbs", SIGNALS=signals, STATUS=str(status), STUDY="a.toml", PBS_JOBID="7",
        PBS_O_WORKDIR=str(tmp_path), PBS_O_QUEUE="batch", PBS_NODEFILE="nodes", LINGER=linger)
    assert result == status
    assert "run a.toml --resume --time-limit 29220 s\n" in calls
    again = "qsub -q batch -A rad -l walltime=08:09:00 -l select=4:ncpus=32:mpiprocs=2 "
    assert (again in calls) == resubmitted
