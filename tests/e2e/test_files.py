"""Locks, drafts, links and permissions around the result file."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from background import OFTEN, UNENDING, trials_in, watch
from studies import MEMORY, one_error

QUICK = ["run", "s.toml", "--trials", "1000"]
ENDLESS_RUN = ["run", "s.toml", *UNENDING, "--threads", "1"]
# The superuser is bound by permissions only without these capabilities.
ORDINARY = (["setpriv", "--inh-caps=-all", "--bounding-set=-dac_override,-dac_read_search,-fowner"]
            if os.geteuid() == 0 else [])


@pytest.fixture(autouse=True)
def study(upsetmc):
    upsetmc.write("s.toml", MEMORY)


@pytest.fixture(scope="module")
def node(tmp_path_factory):
    """The environment of a process on a named node."""
    library = tmp_path_factory.mktemp("node") / "other_node.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library,
                    Path(__file__).with_name("other_node.c")], check=True)
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return lambda name, flock="per node": {"LD_PRELOAD": str(library), "NODE": name,
                                           "FLOCK": flock, "ASAN_OPTIONS": sanitizer}


def names(upsetmc):
    return sorted(path.name for path in upsetmc.folder.iterdir())


def wait_for_a_draft(run):
    """With the default interval, the run then stays as it is for five minutes."""
    run.wait_for(lambda: list(run.result.parent.glob("s.h5.draft-*")))


def age_the_lock(upsetmc):
    os.utime(upsetmc.folder / "s.h5.lock", (0, 0))


@pytest.mark.parametrize("second, flock", [("b", "per node"), ("a", "absent")])
def test_a_refused_command_leaves_a_live_run_alone(upsetmc, node, second, flock):
    upsetmc(*QUICK)
    with watch(upsetmc, *ENDLESS_RUN, "--resume", env=node("a", flock)) as run:
        wait_for_a_draft(run)
        before = names(upsetmc)
        run.process.send_signal(signal.SIGSTOP)
        for words in (QUICK, [*QUICK, "--resume", "--seed", "2"], ["merge", "s.h5", "-o", "s.h5"]):
            one_error(upsetmc(*words, status=2, env=node(second, flock)))
        run.process.send_signal(signal.SIGCONT)
        message = one_error(upsetmc(*QUICK, "--force", status=2, env=node(second, flock)))
        assert f"s.h5.lock as process {run.process.pid} on a;" in message
        assert names(upsetmc) == before
        run.wait_for_words("% done")
        run.process.terminate()
        assert run.status() == 75
    assert trials_in(upsetmc) > 1000


@pytest.mark.parametrize("second", ["a", "b"])
def test_a_dead_runs_draft_is_removed_without_flock(upsetmc, node, second):
    with watch(upsetmc, *ENDLESS_RUN, env=node("a", "absent")) as run:
        wait_for_a_draft(run)
    assert len(names(upsetmc)) == 3
    if second != "a":
        age_the_lock(upsetmc)
    upsetmc(*QUICK, env=node(second, "absent"))
    assert names(upsetmc) == ["s.h5", "s.toml"]


def test_a_run_that_was_taken_for_dead_harms_nothing_when_it_wakes(upsetmc, node):
    with watch(upsetmc, *ENDLESS_RUN, *OFTEN, env=node("a")) as sleeper:
        sleeper.wait_for_a_save()
        sleeper.process.send_signal(signal.SIGSTOP)
        age_the_lock(upsetmc)
        with watch(upsetmc, *ENDLESS_RUN, *OFTEN, "--resume", env=node("b")) as heir:
            heir.wait_for_a_save()
            sleeper.process.send_signal(signal.SIGCONT)
            assert sleeper.status() == 3 and "could not be saved" in sleeper.output()
            assert (upsetmc.folder / "s.h5.lock").read_text().startswith("b ")
            heir.process.terminate()
            assert heir.status() == 75


@pytest.mark.skipif(os.geteuid() != 0, reason="only the superuser can give a file away")
def test_another_users_lock_is_named_or_replaced(upsetmc):
    upsetmc.write("s.h5.lock", "")
    age_the_lock(upsetmc)
    for path in (upsetmc.folder / "s.h5.lock", upsetmc.folder):
        os.chown(path, 65534, 65534)
    upsetmc.folder.chmod(0o1777)
    message = one_error(upsetmc(*QUICK, status=2, under=ORDINARY))
    assert "user nobody" in message and "s.h5.lock" in message
    upsetmc.folder.chmod(0o777)
    upsetmc(*QUICK, under=ORDINARY)
    assert names(upsetmc) == ["s.h5", "s.toml"]


def test_a_dangling_link_is_written_through(upsetmc):
    scratch = upsetmc.folder / "scratch"
    scratch.mkdir()
    (upsetmc.folder / "s.h5").symlink_to("scratch/link.h5")
    (scratch / "link.h5").symlink_to("real.h5")
    upsetmc(*QUICK)
    assert (upsetmc.folder / "s.h5").is_symlink() and (scratch / "link.h5").is_symlink()
    assert trials_in(upsetmc) == 1000
    (upsetmc.folder / "loop.h5").symlink_to("loop.h5")
    assert "cannot be written" in one_error(upsetmc(*QUICK, "-o", "loop.h5", status=2))


def test_a_read_only_result_is_reported_and_never_replaced(upsetmc):
    summary = upsetmc(*QUICK).stdout
    upsetmc(*QUICK, "-o", "other.h5")
    result = upsetmc.folder / "s.h5"
    result.chmod(0o444)
    before = result.read_bytes()
    for words in ([*QUICK, "--force"], ["run", "s.toml", "--resume"],
                  ["merge", "other.h5", "-o", "s.h5", "--force"]):
        assert "read-only" in one_error(upsetmc(*words, status=2))
    assert upsetmc(*QUICK, "--resume").stdout == summary
    assert result.read_bytes() == before


def test_a_finished_file_in_a_read_only_folder_is_reported(upsetmc):
    summary = upsetmc(*QUICK).stdout
    upsetmc.folder.chmod(0o555)
    try:
        assert upsetmc(*QUICK, "--resume", under=ORDINARY).stdout == summary
        longer = upsetmc("run", "s.toml", "--resume", status=2, under=ORDINARY)
        assert "cannot be written" in one_error(longer)
    finally:
        upsetmc.folder.chmod(0o755)
