"""Starts the program, and turns what it says into exceptions and warnings."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


class Error(Exception):
    """The program failed. The text is the program's own message."""


class InputError(Error):
    """The study, a file or an argument was refused."""


class RunError(Error):
    """The input was good, but the work could not be done, as when a disk is full."""


class StoppedEarly(Error):
    """The run saved a checkpoint and stopped. `resume=True` continues it."""


class StudyWarning(UserWarning):
    """A warning from the program."""


_ERROR_BY_STATUS = {2: InputError, 75: StoppedEarly}
_WARNING = "upsetmc: warning: "
_ERROR = "upsetmc: error: "


def find_program() -> str:
    """$UPSETMC, the program that was installed with this package, or the one on PATH."""
    prefix = (Path(__file__).resolve().parent / "../../../..").resolve()
    named = os.environ.get("UPSETMC")
    for candidate in [named] if named else [str(prefix / "bin/upsetmc"), "upsetmc"]:
        if found := shutil.which(candidate):
            return os.path.abspath(found)
    raise RunError(f"the program {named or 'upsetmc'} is not found; install it and put it on PATH, "
                   "or set UPSETMC to its path")


@dataclass(frozen=True)
class Command:
    """A command line that can be given again, whatever the current folder is by then."""

    name: str
    flags: Sequence[str]
    file: str
    standard_input: str = ""
    launcher: Sequence[str] = ()
    folder: str = field(default_factory=os.getcwd)

    def output(self, *more_flags: str, quiet: bool = False) -> str:
        """What the program prints. Its progress lines go to sys.stderr as they come."""
        # Python may itself be one task of a job, and the program must not join the others.
        alone = [] if self.launcher else ["--no-mpi"]
        words = [*self.launcher, find_program(), self.name, *alone, *self.flags, *more_flags, "--",
                 self.file]
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
            given.write(self.standard_input.encode())
            given.seek(0)
            with subprocess.Popen(words, cwd=self.folder, stdin=given, stdout=printed,
                                  stderr=subprocess.PIPE, encoding="utf-8",
                                  errors="replace") as process:
                said = self._listen(process, quiet)
            if process.returncode != 0:
                errors = [line.removeprefix(_ERROR) for line in said if line.startswith(_ERROR)]
                raise _ERROR_BY_STATUS.get(process.returncode, RunError)(
                    "\n".join(errors or said) or f"upsetmc ended with status {process.returncode}")
            printed.seek(0)
            return printed.read().decode(errors="replace")

    def _listen(self, process: subprocess.Popen[str], quiet: bool) -> list[str]:
        said = []
        try:
            for line in process.stderr or ():
                if line.startswith(_WARNING):
                    if not quiet:
                        warnings.warn(line.removeprefix(_WARNING).rstrip(), StudyWarning, 4)
                elif "% done" in line:
                    sys.stderr.write(line)
                else:
                    said.append(line.rstrip())
        except BaseException:
            # A run saves before it ends; mpirun gives it the time only after SIGUSR1.
            process.send_signal(signal.SIGUSR1 if self.launcher else signal.SIGTERM)
            process.communicate()
            raise
        return said
