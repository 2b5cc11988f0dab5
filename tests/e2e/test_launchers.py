"""Launchers that do not suit the MPI library, task farms, and ranks that share a core."""

import os
import subprocess

import pytest
from conftest import MPIRUN, PROGRAM
from studies import MEMORY, one_error, root_attributes, stored_cases

RUN = "$UPSETMC run s.toml --trials 3e5"
# Open MPI on its own starts no helper and opens no port.
ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self", "OMPI_MCA_pml": "ob1",
         "LSAN_OPTIONS": "detect_leaks=0"}


@pytest.fixture
def farm(upsetmc):
    """Runs a shell script in each task, with the task's number in $TASK."""
    upsetmc.write("s.toml", MEMORY)

    def run(script, tasks=2):
        return subprocess.run(
            [*MPIRUN, "-np", str(tasks), "bash", "-c", f"TASK=$OMPI_COMM_WORLD_RANK; {script}"],
            cwd=upsetmc.folder, capture_output=True, text=True, timeout=240,
            stdin=subprocess.DEVNULL, env={**os.environ, "UPSETMC": str(PROGRAM)})
    return run


@pytest.mark.parametrize("env, status", [
    ({"PMI_RANK": "0", "PMI_SIZE": "4"}, 3), ({"PMI_RANK": "1", "PMI_SIZE": "4"}, 3),
    ({"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "1"}, 2),
    ({"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "1", "PMI_RANK": "0", "PMI_SIZE": "1"}, 2)])
def test_tasks_that_mpi_cannot_join_are_refused_unless_they_work_alone(upsetmc, env, status):
    command = ["run", upsetmc.write("s.toml", MEMORY), "--trials", "1000"]
    message = one_error(upsetmc(*command, status=status, env={**ALONE, **env}))
    assert "--mpi=pmix" in message and "--no-mpi" in message
    assert not (upsetmc.folder / "s.h5").exists()
    assert upsetmc.json(*command, "--no-mpi", env=env)["cases"][0]["trials"] == 1000


@pytest.mark.parametrize("difference", ["--shard $TASK/2", "--shard $TASK/1", "$(seq $TASK)"])
def test_ranks_whose_arguments_differ_are_refused(upsetmc, farm, difference):
    done = farm(f"{RUN} {difference}; echo $? > status$TASK")
    assert "rank 1 was given" in one_error(done) and "--no-mpi" in one_error(done)
    assert [(upsetmc.folder / f"status{task}").read_text() for task in (0, 1)] == ["2\n", "2\n"]
    assert not list(upsetmc.folder.glob("*.h5*"))


def test_only_the_threads_may_differ_and_another_folder_is_pointed_out(upsetmc, farm):
    done = farm(f"mkdir $TASK; cp s.toml $TASK; cd $TASK; {RUN} --threads $((TASK + 1))")
    assert done.returncode == 0 and root_attributes(upsetmc.folder / "0/s.h5")["ranks"] == 2
    assert "another folder" in done.stderr and "--no-mpi" in done.stderr


def test_a_task_farm_works_with_no_mpi(upsetmc, farm):
    done = farm(f"{RUN} --shard $TASK/2 --no-mpi && {RUN} --seed $TASK -o $TASK.h5 --no-mpi && "
                "$UPSETMC report $TASK.h5 --no-mpi --format csv > $TASK.csv")
    assert done.returncode == 0, done.stderr
    assert "mttf_hours" in (upsetmc.folder / "1.csv").read_text()
    upsetmc("merge", "s.0-of-2.h5", "s.1-of-2.h5", "-o", "merged.h5")
    assert stored_cases(upsetmc.folder / "merged.h5") == stored_cases(upsetmc.folder / "1.h5")


def test_every_rank_gives_its_own_verdict_but_one_prints(upsetmc, farm):
    upsetmc("run", "s.toml", "--trials", "1e4")
    farm("""for words in s.h5 absent.h5 's.h5 --set memory.size=1GiB' 's.h5 --unknown'; do
              $UPSETMC validate $words >> out$TASK; echo -n $? >> status$TASK; done""")
    assert [(upsetmc.folder / f"status{task}").read_text() for task in (0, 1)] == ["0212"] * 2
    assert [(upsetmc.folder / f"out{task}").stat().st_size > 0 for task in (0, 1)] == [True, False]


def test_a_rank_that_leaves_a_command_to_rank_0_says_so(upsetmc):
    done = upsetmc("example", ranks=2)
    assert done.stdout.count("memory-sizes") == 1
    assert "MPI rank 1 leaves" in done.stderr and "--no-mpi" in done.stderr


def test_a_second_run_in_one_job_step_works_or_names_the_cure(upsetmc, farm):
    assert farm(f"{RUN} && {RUN} -o second.h5", tasks=1).returncode == 0
    assert (upsetmc.folder / "second.h5").exists()
    farm(f"{RUN} --force; {RUN} -o third.h5 2>&1 | cat > said$TASK")
    assert not (upsetmc.folder / "third.h5").exists()
    assert "--no-mpi" in (upsetmc.folder / "said0").read_text()


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is only one core")
@pytest.mark.parametrize("before, told", [
    ("", None), ("OMP_PROC_BIND=true", "unset OMP_PROC_BIND"),
    (f"taskset -c {min(os.sched_getaffinity(0))}", "fewer ranks")])
def test_ranks_that_share_a_core_are_pointed_out(farm, before, told):
    done = farm(f"{before} {RUN}")
    assert done.returncode == 0
    assert done.stderr.count("shares a core") == (1 if told else 0)
    assert (told or "") in done.stderr
