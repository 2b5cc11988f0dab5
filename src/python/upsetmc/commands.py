"""One function for each of the program's commands."""

from __future__ import annotations

import dataclasses
import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Union

from .program import Command, Error
from .result import Result
from .toml_text import toml_study, toml_value

FilePath = Union[str, "os.PathLike[str]"]
Study = Union[FilePath, Mapping[str, object]]


def _study_command(name: str, study: Study, overrides: Mapping[str, object] | None,
                   flags: Sequence[str] = ()) -> Command:
    words = list(flags)
    for key, value in (overrides or {}).items():
        text = "unset" if value is None else value if isinstance(value, str) else toml_value(value)
        words.append(f"--set={key}={text}")
    if isinstance(study, Mapping):
        return Command(name, words, "-", toml_study(study))
    return Command(name, words, os.fspath(study))


def _asking_again(command: Command, unchanged: Callable[[], bool]) -> Callable[[str], str]:
    """Curves and the page are made on demand, and must belong to the same numbers as the rest."""
    def ask(flag: str) -> str:
        text = command.output(flag, quiet=True)
        if not unchanged():
            raise Error("the files of this result have changed since it was made; make it again")
        return text
    return ask


def _calculated(command: Command, printed: str) -> Result:
    return Result(printed, _asking_again(
        command, lambda: command.output("--format=json", quiet=True) == printed))


def _version_of(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None


def _stored(path: Path, version: tuple[int, int] | None, printed: str,
            scratch: object = None) -> Result:
    report = Command("report", [], str(path))
    return Result(printed, _asking_again(report, lambda: _version_of(path) == version), path,
                  scratch)


def exact(study: Study, *, overrides: Mapping[str, object] | None = None) -> Result:
    """Solves a study in closed form.

    `study` is a file, "example:NAME", or a dict laid out like a study file. `overrides` changes
    keys as `--set` does, as in {"memory.size": "2 GiB"}; None removes a key.
    """
    command = _study_command("exact", study, overrides)
    return _calculated(command, command.output("--format=json"))


def solve(study: Study, key: str, target: str, *,
          overrides: Mapping[str, object] | None = None) -> Result:
    """Finds the value of `key` that just meets a target such as "mttf >= 15 years"."""
    command = _study_command("solve", study, overrides, [f"--for={key}", f"--target={target}"])
    return _calculated(command, command.output("--format=json"))


def run(study: Study, output: FilePath | None = None, *,
        overrides: Mapping[str, object] | None = None, trials: float | None = None,
        seed: int | None = None, threads: int | None = None, time_limit: str | None = None,
        resume: bool = False, force: bool = False, launcher: Sequence[str] = ()) -> Result:
    """Simulates a study into the result file `output`.

    Without `output`, the file is temporary and lasts as long as the result does. `launcher` puts
    the run on MPI ranks, as in ["mpirun", "-np", "4"]. The rest are the flags of `upsetmc run`.
    """
    if output is None and (resume or time_limit):
        raise ValueError("resume and time_limit need an output file to keep the checkpoint in")
    if isinstance(launcher, str):
        raise TypeError("launcher is a list of words, such as ['mpirun', '-np', '4']")
    scratch = None
    if output is None:
        scratch = tempfile.TemporaryDirectory(prefix="upsetmc-")
        output = Path(scratch.name, "result.h5")
    path = Path(output).absolute()
    values = {"output": path, "trials": trials, "seed": seed, "threads": threads,
              "time-limit": time_limit}
    flags = [f"--{name}={value}" for name, value in values.items() if value is not None]
    flags += [flag for flag, given in (("--resume", resume), ("--force", force)) if given]
    command = dataclasses.replace(_study_command("run", study, overrides, flags), launcher=launcher)
    printed = command.output("--format=json")
    return _stored(path, _version_of(path), printed, scratch)


def load(file: FilePath) -> Result:
    """Opens a result file, even one that a run is still writing."""
    path = Path(file).absolute()
    version = _version_of(path)
    return _stored(path, version, Command("report", [], str(path)).output("--format=json"))
