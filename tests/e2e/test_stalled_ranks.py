"""An MPI rank that stops answering, as on a hung node."""

import json
import signal

import pytest
from background import OFTEN, UNENDING, EndedEarly, trials_in, watch, watch_held
from studies import MEMORY, SWEEP, stored_cases


def test_checkpoints_go_on_and_a_warning_is_obeyed(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    with watch(upsetmc, "run", "s.toml", *UNENDING, *OFTEN, "--rank-timeout", "1 h", ranks=2,
               env={"UPSETMC_STATUS_FILE": "status"}) as run:
        run.wait_for_a_save()
        run.signal_rank(1, signal.SIGSTOP)
        for _ in range(4):
            run.wait_for_a_save()
        run.process.send_signal(signal.SIGUSR1)
        assert run.status() == 75
        assert "MPI rank 1 on " in run.output() and "--resume" in run.output()
        assert "silent for" not in run.output()
    assert (upsetmc.folder / "status").read_text() == "75\n"
    assert trials_in(upsetmc) > 0
    assert sorted(path.name for path in upsetmc.folder.iterdir()) == ["s.h5", "s.toml", "status"]


def test_the_time_limit_is_obeyed(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    # On a busy machine a short limit may come before the rank can be stopped.
    for seconds in (2, 8, 32):
        with watch(upsetmc, "run", "s.toml", *UNENDING, *OFTEN, "--force", "--time-limit",
                   f"{seconds} s", ranks=2) as run:
            try:
                run.wait_for_a_save()
                run.signal_rank(1, signal.SIGSTOP)
            except EndedEarly:
                continue
            if "stopped early" in run.output():
                continue
            assert run.status() == 75
            assert "MPI rank 1 on " in run.output()
            return
    pytest.fail("the rank could never be stopped in time")


def test_the_others_finish_the_work_of_a_rank_that_never_wakes(upsetmc):
    command = ["run", "s.toml", "--trials", "1e6", "--format", "json"]
    upsetmc.write("s.toml", SWEEP)
    expected = json.loads(upsetmc(*command, "-o", "unbroken.h5").stdout)["cases"]
    with watch_held(upsetmc, *command, "--rank-timeout", "0.5 s", ranks=3) as (run, release):
        run.signal_rank(1, signal.SIGSTOP)
        release(SWEEP)
        assert run.status() == 0
        assert "MPI rank 1 on " in run.output() and "silent for" in run.output()
        assert json.dumps(expected[-1]["name"]) in run.output()
    assert stored_cases(upsetmc.folder / "s.h5") == stored_cases(upsetmc.folder / "unbroken.h5")


def test_nothing_is_counted_twice_when_a_rank_wakes(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    # The run must outlast the silence, however fast the machine.
    for trials in ("1e8", "4e8", "16e8", "64e8"):
        with watch(upsetmc, "run", "s.toml", "--trials", trials, *OFTEN, "--force", "--threads", 1,
                   "--rank-timeout", "0.1 s", ranks=2) as run:
            try:
                run.wait_for(lambda: run.version() != run.seen)
                before = run.output().count("silent for")
                run.signal_rank(1, signal.SIGSTOP)
                run.wait_for(lambda: run.output().count("silent for") > before
                             or run.output().count("answers again") < before)
                run.signal_rank(1, signal.SIGCONT)
            except EndedEarly:
                pass
            assert run.status() == 0, run.output()
            if "answers again" in run.output():
                break
    assert "answers again" in run.output()
    upsetmc("run", "s.toml", "--trials", trials, "-o", "unbroken.h5")
    assert stored_cases(upsetmc.folder / "s.h5") == stored_cases(upsetmc.folder / "unbroken.h5")
