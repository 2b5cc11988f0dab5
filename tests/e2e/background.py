"""A run that a test watches and interferes with. It waits on conditions, never on a clock."""

import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

# Never finishes, so a test need not race with it.
UNENDING = ["--trials", "1e14"]
OFTEN = ["--checkpoint-interval", "20ms"]


class EndedEarly(AssertionError):
    pass


def descendants(pid):
    listed = subprocess.run(["pgrep", "--parent", str(pid)], capture_output=True, text=True).stdout
    return [found for child in listed.split() for found in (int(child), *descendants(child))]


class BackgroundRun:
    """Runs a command that writes s.h5 in `folder`, and on leaving kills what is left of it."""

    def __init__(self, command, folder, env=None):
        self.result = folder / "s.h5"
        self.log = folder.with_name(f"{folder.name}.{time.monotonic_ns()}.log")
        self.seen = self.version()
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(
                command, cwd=folder, env={**os.environ, **(env or {})}, stdin=subprocess.DEVNULL,
                stdout=log, stderr=log)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            for pid in [*descendants(self.process.pid), self.process.pid]:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        self.process.wait()

    def output(self):
        return self.log.read_text()

    def version(self):
        return self.result.stat().st_mtime_ns if self.result.exists() else None

    def wait_for(self, condition):
        deadline = time.monotonic() + 240
        while True:
            ended = self.process.poll() is not None
            if found := condition():
                return found
            if ended:
                raise EndedEarly(self.output())
            assert time.monotonic() < deadline, self.output()
            time.sleep(0.005)

    def wait_for_words(self, words):
        self.wait_for(lambda: words in self.output())

    def wait_for_a_save(self):
        self.wait_for(lambda: self.version() != self.seen)
        self.seen = self.version()

    def signal_rank(self, rank, number):
        mark = f"OMPI_COMM_WORLD_RANK={rank}".encode()
        for pid in descendants(self.process.pid):
            with contextlib.suppress(OSError):
                if mark in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0"):
                    return os.kill(pid, number)
        raise EndedEarly(self.output())

    def status(self):
        return self.process.wait(timeout=240)


def watch(upsetmc, *args, ranks=None, env=None, under=()):
    return BackgroundRun([*under, *upsetmc.command(*args, ranks=ranks)], upsetmc.folder, env)


@contextlib.contextmanager
def watch_held(upsetmc, *args, **options):
    """A run that is waiting to read s.toml, and the function that gives it the text."""
    study = upsetmc.folder / "s.toml"
    study.unlink(missing_ok=True)
    os.mkfifo(study)

    def open_once_read():
        with contextlib.suppress(OSError):
            return os.fdopen(os.open(study, os.O_WRONLY | os.O_NONBLOCK), "w")

    with watch(upsetmc, *args, **options) as run, run.wait_for(open_once_read) as pipe:
        yield run, lambda text: (pipe.write(text), pipe.close())


def trials_in(upsetmc):
    return sum(case["trials"] for case in upsetmc.json("report", "s.h5")["cases"])
