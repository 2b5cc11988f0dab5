"""Stopping, resuming and being killed."""

import random
import resource
import shlex
import signal
import subprocess
import time

import h5py
import pytest
from background import OFTEN, UNENDING, trials_in, watch, watch_held
from studies import ENDLESS, MEMORY, SWEEP, one_error, root_attributes, stored_cases


def wait_for(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)


def start_and_save(upsetmc, *words, **options):
    """Starts a run of s.toml and returns once it has replaced s.h5."""
    path = upsetmc.folder / "s.h5"

    def version():
        return path.stat().st_mtime_ns if path.exists() else None

    before = version()
    process = upsetmc.start("run", "s.toml", *OFTEN, *words, **options)
    wait_for(lambda: version() != before, process)
    return process


@pytest.mark.parametrize("name, ranks", [
    ("SIGUSR1", None), ("SIGTERM", None), ("SIGINT", None), ("SIGUSR1", 2), ("SIGHUP", None),
    ("SIGUSR2", None), ("SIGUSR2", 2), ("SIGXCPU", None)])
def test_a_signal_saves_and_tells_how_to_go_on(upsetmc, name, ranks):
    upsetmc.write("s.toml", MEMORY)
    process = start_and_save(upsetmc, *UNENDING, "--force", "--set", "title=it's; x", ranks=ranks)
    process.send_signal(getattr(signal, name))
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 75
    advice = shlex.split(next(line for line in errors.splitlines() if "--resume" in line))
    assert "title=it's; x" in advice and "--force" not in advice
    assert "partial" in upsetmc("report", "s.h5").stdout
    assert upsetmc.json("report", "s.h5")["partial"]
    assert "partial" in upsetmc("report", "s.h5", "--format", "csv").stderr
    assert sorted(path.name for path in upsetmc.folder.iterdir()) == ["s.h5", "s.toml"]


def test_a_hang_up_is_ignored_under_nohup_and_a_closed_log_stops_nothing(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    with watch(upsetmc, "run", "s.toml", *UNENDING, *OFTEN, under=["nohup"]) as run:
        run.wait_for_a_save()
        run.process.send_signal(signal.SIGHUP)
        for _ in range(4):
            run.wait_for_a_save()
    process = start_and_save(upsetmc, *UNENDING, "--resume")
    process.stderr.close()
    process.send_signal(signal.SIGHUP)
    assert process.wait(timeout=60) == 75


def test_a_long_run_forecasts_shows_progress_and_keeps_its_time_limit(upsetmc):
    done = upsetmc("run", upsetmc.write("s.toml", MEMORY), *UNENDING, "--threads", "1",
                   "--time-limit", "3s", status=75)
    assert "this run will take roughly" in done.stderr
    assert "% done after" in done.stderr and "left\n" in done.stderr and "\r" not in done.stderr
    assert trials_in(upsetmc) > 0


def test_a_stop_inside_the_first_block_is_not_resumable(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    done = upsetmc("run", "s.toml", *ENDLESS, "--time-limit", "0.5s", status=3, timeout=60)
    assert "no progress" in one_error(done) and "direct engine" in done.stderr
    assert not (upsetmc.folder / "s.h5").exists()


def test_a_few_trials_cut_short_by_a_stop_get_no_verdict(upsetmc):
    upsetmc.write("s.toml", MEMORY.replace("128 MiB", "1 MiB").replace("1e-5", "1e-3"))
    process = start_and_save(upsetmc, "--set", "run.engine=direct", "--threads", "16")
    process.terminate()
    process.communicate()
    case = upsetmc.json("validate", "s.h5", status=2)["cases"][0]
    assert case["mttf_hours"]["estimate"] > 0
    assert case["mttf_hours"]["low"] is None and case["ks"]["p_value"] is None


def test_threads_that_cannot_start_are_a_failure_and_no_rejection(upsetmc):
    done = upsetmc("run", "example:memory-sizes", "--threads", "2", status=3,
                   env={"OMP_STACKSIZE": "1000000G"})
    assert "Thread creation failed" in done.stderr


def test_a_stop_while_the_study_is_still_being_read_is_obeyed(upsetmc):
    with watch_held(upsetmc, "run", "s.toml") as (run, _):
        run.process.terminate()
        assert run.status() == 3 and "no progress" in run.output()


def test_kills_at_random_times_lose_nothing_saved(upsetmc):
    upsetmc.write("s.toml", SWEEP)
    size = ["--trials", "30000001"]
    chance = random.Random(1)
    saved = 0
    for _ in range(12):
        process = start_and_save(upsetmc, *size, "--resume", "--threads", chance.choice([1, 2]),
                                 "--set", "title=killed")
        time.sleep(chance.uniform(0, 0.03))
        process.kill()
        process.communicate()
        now = trials_in(upsetmc)
        assert now > saved
        saved = now
        if root_attributes(upsetmc.folder / "s.h5")["complete"]:
            break
    upsetmc("run", "s.toml", *size, "--resume", ranks=2)
    upsetmc("run", "s.toml", *size, "-o", "unbroken.h5")
    assert stored_cases(upsetmc.folder / "s.h5") == stored_cases(upsetmc.folder / "unbroken.h5")
    assert len(list(upsetmc.folder.iterdir())) == 3


@pytest.mark.parametrize("study", [
    ["example:memory-sizes"], ["example:rcpu-structures", "--traces", "20"],
    ["example:dram-codes"], ["example:circuit-buffer-chain"]], ids=lambda words: words[0])
def test_a_longer_run_extends_a_finished_one(upsetmc, study):
    for trials in (10, 70001, 70002, 200000):
        upsetmc("run", *study, "-o", "s.h5", "--resume", "--trials", trials)
    upsetmc("run", *study, "-o", "unbroken.h5", "--trials", 200000)
    assert stored_cases(upsetmc.folder / "s.h5") == stored_cases(upsetmc.folder / "unbroken.h5")
    before = (upsetmc.folder / "s.h5").read_bytes()
    assert upsetmc("run", *study, "-o", "s.h5", "--resume", "--trials", 200000).stdout
    assert (upsetmc.folder / "s.h5").read_bytes() == before


def test_resume_names_a_changed_key_and_accepts_a_respelling(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "1000")
    for change in ("memory.size=1 GiB", "run.seed=2", "run.trials=999", "run.horizon=5 years"):
        done = upsetmc("run", "s.toml", "--resume", "--set", change, status=2)
        assert change.split("=")[0] in one_error(done)
    upsetmc.write("s.toml", "# again\n" + MEMORY.replace("10 s", "10sec").replace(" MiB", "MB"))
    assert upsetmc.json("run", "s.toml", "--resume")["cases"][0]["trials"] == 1000000


def test_resume_accepts_another_target_and_a_confidence_that_stops_nothing(upsetmc):
    command = ["run", upsetmc.write("s.toml", MEMORY), "--resume", "--set", "run.confidence=0.9"]
    upsetmc("run", "s.toml", "--trials", "1000")
    upsetmc(*command, "--trials", "2000", "--set", "run.target=mttf >= 1 year")
    upsetmc("run", "s.toml", "--force", "--set", "run.precision=5%")
    assert "run.confidence" in one_error(upsetmc(*command, "--set", "run.precision=5%", status=2))


def test_a_released_file_resumes_with_its_own_defaults_and_bits(upsetmc, root):
    released = (root / "tests/e2e/format-1/memory.h5").read_bytes()
    (upsetmc.folder / "s.h5").write_bytes(released)
    with h5py.File(upsetmc.folder / "s.h5") as file:
        upsetmc.write("s.toml", file["study/resolved"][0].decode())
    upsetmc("run", "s.toml", "--resume")
    assert (upsetmc.folder / "s.h5").read_bytes() == released
    done = upsetmc("run", "s.toml", "--resume", "--trials", "2e5")
    with h5py.File(upsetmc.folder / "s.h5") as file:
        assert file["study"].attrs["version"] == file.attrs["stream_version"] == 1
        assert file["results/trials"][0] == 200000
    assert "would differ" not in done.stderr


def test_a_resume_says_when_a_default_has_been_corrected_since(upsetmc):
    upsetmc.write("regions.csv", "name,size\na,1 MiB\nb,1 MiB\nTotal,2 MiB\n")
    upsetmc.write("s.toml", MEMORY.replace('size = "128 MiB"', 'regions = "regions.csv"'))
    # This shard has no trials, so it can pass for one of the release that read a Total as data.
    command = ["run", "s.toml", "--trials", "10", "--shard", "0/2", "-o", "s.h5", "--resume"]
    assert "would differ" not in upsetmc(*command).stderr
    with h5py.File(upsetmc.folder / "s.h5", "r+") as file:
        file["study"].attrs["version"] = 1
    done = upsetmc(*command)
    assert "A new run would differ: memory.regions" in done.stderr


def test_resume_across_arithmetic_warns(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "1e5")
    if root_attributes(upsetmc.folder / "s.h5")["arithmetic"] != b"fused":
        pytest.skip("this processor has only one arithmetic")
    done = upsetmc("run", "s.toml", "--resume", env={"UPSETMC_ISA": "portable"})
    assert "bit for bit" in done.stderr


def test_a_second_run_cannot_take_the_file(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    process = start_and_save(upsetmc, *UNENDING, "--threads", "1")
    try:
        assert "another upsetmc" in one_error(upsetmc("run", "s.toml", "--force", status=2))
        assert trials_in(upsetmc) > 0
    finally:
        process.terminate()
        process.communicate()
    assert process.returncode == 75


@pytest.mark.parametrize("flag", ["--resume", "--force"])
def test_running_out_of_space_keeps_the_last_good_file(upsetmc, flag):
    upsetmc("run", upsetmc.write("s.toml", SWEEP), "--trials", "1000")
    good = (upsetmc.folder / "s.h5").read_bytes()
    for room in (0, 1000, 5000, len(good) // 2, len(good) + 100, len(good) + 20000):
        done = upsetmc("run", "s.toml", flag, status=3, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (room, room)))
        assert "could not be saved" in one_error(done)
        assert (upsetmc.folder / "s.h5").read_bytes() == good
        assert len(list(upsetmc.folder.iterdir())) == 2


def test_a_failure_on_any_rank_ends_them_all(upsetmc):
    upsetmc.write("s.toml", """
        [system]
        works = "a or b"
        max_events = 1000
        components.a = { rate = "1e-12 /h", repair_time = "1 s" }
        components.b = { rate = "1e-12 /h", repair_time = "1 s" }
        """)
    assert "horizon" in one_error(upsetmc("run", "s.toml", ranks=2, status=None))


def test_a_killed_rank_ends_the_job_and_leaves_the_checkpoint(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    process = start_and_save(upsetmc, *UNENDING, ranks=2)
    subprocess.run(["pkill", "-KILL", "--newest", "--parent", str(process.pid)], check=True)
    process.communicate(timeout=60)
    assert process.returncode not in (0, 75)
    assert trials_in(upsetmc) > 0


def test_foreign_damaged_and_newer_files_get_one_line(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "1000")
    good = (upsetmc.folder / "s.h5").read_bytes()
    other = upsetmc.folder / "other.h5"

    def complaint():
        done = upsetmc("report", other.name, status=2)
        assert done.stderr.count("\n") == 1
        return one_error(done)

    assert "cannot be read" in complaint()
    h5py.File(other, "w").close()
    assert "not an upsetmc result" in complaint()
    for length in (20, 2000, len(good) - 1):
        other.write_bytes(good[:length])
        assert "damaged" in complaint()
    other.write_bytes(good)
    with h5py.File(other, "r+") as file:
        file.attrs["format_version"] = 3
    assert "version 3" in complaint() and "version 2" in complaint()


def test_a_flipped_bit_never_changes_the_answer(upsetmc):
    expected = upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "1000").stdout
    good = (upsetmc.folder / "s.h5").read_bytes()
    chance = random.Random(1)
    caught = 0
    for _ in range(60):
        damaged = bytearray(good)
        # The later half is /results, which `report` does not read.
        damaged[chance.randrange(len(good) // 2)] ^= 1 << chance.randrange(8)
        (upsetmc.folder / "s.h5").write_bytes(damaged)
        done = upsetmc("report", "s.h5", status=None)
        assert (done.returncode, done.stdout) in ((0, expected), (2, ""))
        caught += done.returncode == 2
    assert caught > 10
