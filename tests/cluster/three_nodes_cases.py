"""What three_nodes_test.sh checks. It needs that script's nodes."""

import os
import shlex
import shutil
import signal
import subprocess

import pytest
from background import OFTEN, UNENDING, BackgroundRun, trials_in
from conftest import PROGRAM, ROOT, Program
from studies import SWEEP, root_attributes, stored_cases

MPIRUN = [shutil.which("mpirun"), "--allow-run-as-root", "--host", "node1,node2,node3",
          "--mca", "plm_rsh_agent", "/run/on-node", "--mca", "pml", "ob1",
          "--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "eth0",
          "--mca", "oob_tcp_if_include", "eth0",
          # The nodes share one /tmp, and so would share hwloc's file in it.
          "--mca", "rtc", "^hwloc"]


def set_link(node, state):
    subprocess.run(["ip", "link", "set", node, state], check=True)


@pytest.fixture
def upsetmc(tmp_path):
    (tmp_path / "s.toml").write_text(SWEEP)
    yield Program(tmp_path)
    set_link("node3", "up")


def submit(upsetmc, *words):
    """Runs the Slurm script on the first node, with a stand-in for Slurm itself."""
    tools = {"mpirun": f'exec {shlex.join(MPIRUN)} "$@"', "scontrol": 'echo "scontrol $*"'}
    for name, body in tools.items():
        (upsetmc.folder / upsetmc.write(name, f"#!/bin/bash\n{body}\n")).chmod(0o755)
    script = ["bash", str(ROOT / "jobs/slurm_run.sbatch"), "s.toml", *OFTEN, *words]
    return BackgroundRun(
        ["/run/on-node", "node1", "exec " + shlex.join(script)], upsetmc.folder,
        {"PATH": f"{upsetmc.folder}:{os.environ['PATH']}", "UPSETMC": str(PROGRAM),
         "UPSETMC_LAUNCHER": "mpirun", "SLURM_JOB_ID": "7", "SLURM_NTASKS": "3"})


def check_against_one_process(upsetmc, trials):
    upsetmc("run", "s.toml", "--trials", trials, "-o", "alone.h5")
    assert stored_cases(upsetmc.folder / "s.h5") == stored_cases(upsetmc.folder / "alone.h5")


def test_three_nodes_give_the_bits_of_one_process(upsetmc):
    with submit(upsetmc, "--trials", "1e7") as run:
        assert run.status() == 0, run.output()
    assert root_attributes(run.result)["ranks"] == 3
    check_against_one_process(upsetmc, "1e7")


def test_a_dead_link_stops_neither_the_checkpoints_nor_the_requeue(upsetmc):
    with submit(upsetmc, *UNENDING, "--rank-timeout", "2 s") as run:
        run.wait_for_a_save()
        set_link("node3", "down")
        run.wait_for_words("MPI rank 2 on node3 has been silent")
        for _ in range(3):
            run.wait_for_a_save()
        run.process.send_signal(signal.SIGUSR1)
        assert run.status() == 75 and "scontrol requeue 7" in run.output()
    assert trials_in(upsetmc) > 0


@pytest.mark.parametrize("mended", [False, True])
def test_a_run_finishes_whether_or_not_a_dead_link_is_mended(upsetmc, mended):
    with submit(upsetmc, "--trials", "2e8", "--rank-timeout", "0.5 s") as run:
        run.wait_for_a_save()
        set_link("node3", "down")
        run.wait_for_words("MPI rank 2 on node3 has been silent")
        if mended:
            set_link("node3", "up")
            run.wait_for_words("MPI rank 2 on node3 answers again")
        assert run.status() == 0
    check_against_one_process(upsetmc, "2e8")
