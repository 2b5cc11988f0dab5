"""Runs the built program as a user would. UPSETMC names it; the default is build/upsetmc."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("UPSETMC", ROOT / "build" / "upsetmc")).resolve()
# The manual's examples import the package from the checkout, and it starts the same program.
os.environ.update(PYTHONPATH=str(ROOT / "src/python"), UPSETMC=str(PROGRAM))
sys.path.insert(0, os.environ["PYTHONPATH"])
# The launcher's own traffic stays on this machine.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
          "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
          "--mca", "oob_tcp_if_include", "lo", "--mca", "odls_base_sigkill_timeout", "0",
          # Open MPI's plugins leak, and are unloaded before a suppression could name them.
          "-x", "LSAN_OPTIONS=detect_leaks=0"]


class Program:
    """The program, run in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder

    @staticmethod
    def command(*args, ranks=None):
        launcher = [*MPIRUN, "-np", str(ranks)] if ranks else []
        return [*launcher, str(PROGRAM), *map(str, args)]

    def __call__(self, *args, status=0, ranks=None, env=None, timeout=300, under=(), **options):
        """Runs to the end and checks the exit status, unless that is None."""
        done = subprocess.run(
            [*under, *self.command(*args, ranks=ranks)], cwd=self.folder, capture_output=True,
            text=True, env={**os.environ, **(env or {})}, timeout=timeout,
            stdin=subprocess.DEVNULL, **options)
        assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
        return done

    def json(self, *args, **options):
        return json.loads(self(*args, "--format", "json", **options).stdout)

    def start(self, *args, ranks=None):
        return subprocess.Popen(
            self.command(*args, ranks=ranks), cwd=self.folder, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def write(self, name, text):
        """Writes a file into the scratch folder and returns its name."""
        (self.folder / name).write_text(text, encoding="utf-8")
        return name


@pytest.fixture
def upsetmc(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def shared():
    """The folder of other people's files that stands beside the project, where there is one."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder
