"""What slurm_test.sh checks. It needs that script's Slurm, and upsetmc installed on PATH."""

import json
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

JOBS = Path(shutil.which("upsetmc")).parents[1] / "share/upsetmc/jobs"
STUDY = """
run.trials = 1e8
[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-5 /bit/day"
scrubbing = "deterministic"
scrub_interval = "10 s"
"""
OFTEN = ["--checkpoint-interval", "50 ms"]


def call(*command):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE,
                          text=True).stdout.strip()


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, call("scontrol", "show", "job")
        time.sleep(0.02)
    return result


def field(job, name):
    return re.search(rf"\b{name}=(\S+)", call("scontrol", "show", "job", job))[1]


def ending(job):
    """The state, exit status and number of restarts of a job, once it is over."""
    while field(job, "JobState") in ("PENDING", "RUNNING", "COMPLETING", "REQUEUED"):
        assert not field(job, "Reason").startswith(("JobHeld", "DependencyNever"))
        time.sleep(0.5)
    return field(job, "JobState"), field(job, "ExitCode"), int(field(job, "Restarts"))


def submit(*options, run=OFTEN):
    return call("sbatch", "--parsable", "--output=job.log", *options, JOBS / "slurm_run.sbatch",
                "my study.toml", *run)


def cases_in(path):
    return json.loads(call("upsetmc", "report", path, "--format", "json"))["cases"]


def stamp(path):
    return os.stat(path).st_mtime_ns if os.path.exists(path) else None


def pause_after_a_save(job, path):
    """Stops the job's ranks once they have saved more, so that Slurm's clock always wins."""
    before = stamp(path)
    wait_for(lambda: stamp(path) != before)
    mark = f"SLURM_JOB_ID={field(job, 'JobId')}".encode()
    ranks = [int(pid) for pid in call("pgrep", "-x", "upsetmc").split()
             if mark in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")]
    send(ranks, signal.SIGSTOP)
    return ranks


def rank_of(pid):
    return int(re.search(rb"\bPMIX_RANK=(\d+)", Path(f"/proc/{pid}/environ").read_bytes())[1])


def send(ranks, number):
    for rank in ranks:
        os.kill(rank, number)


def reach_the_warning(job, path, log):
    """Brings the wall-time limit near, so that Slurm itself sends the early warning."""
    ranks = pause_after_a_save(job, path)
    warnings = Path(log).read_text().count("time is nearly up")
    call("scontrol", "update", f"JobId={job}", "TimeLimit=3")
    wait_for(lambda: Path(log).read_text().count("time is nearly up") > warnings)
    send(ranks, signal.SIGCONT)
    wait_for(lambda: int(field(job, "Restarts")) > warnings)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my study.toml").write_text(STUDY)
    yield
    call("scancel", "--me")
    for log in tmp_path.rglob("*.log"):
        print(f"--- {log}\n{log.read_text()}")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    study = tmp_path_factory.mktemp("unbroken") / "study.toml"
    study.write_text(STUDY)
    call("upsetmc", "run", study, "-o", study.with_suffix(".h5"))
    return cases_in(study.with_suffix(".h5"))


@pytest.mark.parametrize("launcher, warnings", [("", 2), ("mpirun", 1)])
def test_a_warned_job_requeues_and_resumes(unbroken, monkeypatch, launcher, warnings):
    monkeypatch.setenv("UPSETMC_LAUNCHER", launcher)
    job = submit("--ntasks-per-node=2")
    for _ in range(warnings):
        reach_the_warning(job, "my study.h5", "job.log")
    assert ending(job) == ("COMPLETED", "0:0", warnings)
    log = Path("job.log").read_text()
    assert f"start {warnings + 1}: 2 ranks x 4 threads under {launcher or 'srun'}" in log
    assert cases_in("my study.h5") == unbroken
    report = json.loads(call("upsetmc", "report", "my study.h5", "--format", "json"))
    assert (report["provenance"]["ranks"], report["provenance"]["threads"]) == ("2", "4")


def test_an_array_is_merged_after_its_last_task_has_requeued(unbroken):
    submitted = call(JOBS / "slurm_array.sh", "--partition=batch", "--cpus-per-task=2", 3,
                     "my study.toml", "all of it.h5", *OFTEN)
    array, merge = re.findall(r"Submitted \w+ (\d+)", submitted)
    reach_the_warning(f"{array}_2", "all of it.shards/2.h5", "all of it.shards/2.log")
    assert ending(merge) == ("COMPLETED", "0:0", 0)
    assert [ending(f"{array}_{task}")[2] for task in range(3)] == [0, 0, 1]
    assert cases_in("all of it.h5") == unbroken


def test_a_failed_array_cancels_its_merge():
    submitted = call(JOBS / "slurm_array.sh", 2, "my study.toml", "out.h5", "--trials", "many")
    array, merge = re.findall(r"Submitted \w+ (\d+)", submitted)
    assert ending(merge)[0] == "CANCELLED"
    assert ending(f"{array}_0") == ("FAILED", "2:0", 0)
    assert not Path("out.h5").exists()


@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_cancelled_job_saves_and_stays_cancelled(monkeypatch, launcher):
    monkeypatch.setenv("UPSETMC_LAUNCHER", launcher)
    job = submit("--ntasks=2", run=["--trials", "1e12"])
    wait_for(lambda: Path("job.log").exists() and "%" in Path("job.log").read_text())
    assert not Path("my study.h5").exists()
    call("scancel", job)
    assert ending(job)[::2] == ("CANCELLED", 0)
    assert cases_in("my study.h5")[0]["trials"] > 0


def test_a_lost_rank_ends_the_job_and_a_new_job_goes_on(unbroken):
    job = submit("--ntasks=2")
    victim, survivor = pause_after_a_save(job, "my study.h5")
    send([survivor], signal.SIGCONT)
    send([victim], signal.SIGKILL)
    wait_for(lambda: field(job, "JobState") == "FAILED", seconds=60)
    assert 0 < cases_in("my study.h5")[0]["trials"] < unbroken[0]["trials"]
    assert ending(submit("--ntasks-per-node=3", "--cpus-per-task=1")) == ("COMPLETED", "0:0", 0)
    assert cases_in("my study.h5") == unbroken


@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_job_with_a_stalled_rank_requeues_when_warned(unbroken, monkeypatch, launcher):
    monkeypatch.setenv("UPSETMC_LAUNCHER", launcher)
    job = submit("--ntasks=4", "--cpus-per-task=1")
    ranks = pause_after_a_save(job, "my study.h5")
    call("scancel", "--batch", "--signal=USR1", job)
    wait_for(lambda: "time is nearly up" in Path("job.log").read_text())
    send([rank for rank in ranks if rank_of(rank) != 2], signal.SIGCONT)
    wait_for(lambda: int(field(job, "Restarts")) == 1)
    assert ending(job) == ("COMPLETED", "0:0", 1)
    assert "MPI rank 2 on localhost did not answer" in Path("job.log").read_text()
    assert cases_in("my study.h5") == unbroken


def test_a_job_finishes_without_its_stalled_rank(unbroken):
    job = submit("--ntasks=2", run=[*OFTEN, "--rank-timeout", "1 s"])
    send([rank for rank in pause_after_a_save(job, "my study.h5") if rank_of(rank) == 0],
         signal.SIGCONT)
    assert ending(job) == ("COMPLETED", "0:0", 0)
    assert "MTTF" in Path("job.log").read_text()
    assert cases_in("my study.h5") == unbroken


def step(tasks, script, mpi="pmix"):
    return subprocess.run(["srun", f"--mpi={mpi}", f"--ntasks={tasks}", "bash", "-c", script],
                          capture_output=True, text=True, timeout=180)


@pytest.mark.parametrize("mpi", ["pmix", "pmi2", "none"])
def test_a_task_farm_is_refused_until_its_tasks_work_alone(unbroken, mpi):
    farm = "upsetmc run 'my study.toml' --shard $SLURM_PROCID/2"
    refused = step(2, farm, mpi)
    assert refused.returncode != 0 and "--no-mpi" in refused.stderr
    assert not list(Path().glob("*.h5"))
    assert step(2, farm + " --no-mpi", mpi).returncode == 0
    call("upsetmc", "merge", *Path().glob("*.h5"), "-o", "whole.h5")
    assert cases_in("whole.h5") == unbroken


def test_a_second_run_in_one_step_works_or_names_the_cure():
    twice = "for n in 1 2; do upsetmc run 'my study.toml' --trials 10 -o $n.h5 --force; done"
    refused = step(2, twice)
    assert refused.returncode != 0 and "--no-mpi" in refused.stderr
    assert step(1, twice).returncode == 0 and Path("2.h5").exists()
