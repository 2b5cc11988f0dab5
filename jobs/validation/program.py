"""Runs upsetmc and reads its JSON."""

import json
import math
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from judge import Interval, Result

Case = dict[str, Any]
REJECTED = 1


class ProgramFailed(Exception):
    pass


@dataclass
class Program:
    path: Path
    folder: Path
    timeout_seconds: float | None = None

    def cases(self, *arguments: str, overrides: Sequence[str] = ()) -> list[Case]:
        command = [str(self.path), *arguments, "--format", "json"]
        command += [word for override in overrides for word in ("--set", override)]
        try:
            done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True,
                                  stdin=subprocess.DEVNULL, timeout=self.timeout_seconds)
        except subprocess.TimeoutExpired as error:
            raise ProgramFailed(f"`{arguments[0]}` took over {error.timeout:.0f} s") from error
        if done.returncode not in ((0, REJECTED) if arguments[0] == "validate" else (0,)):
            raise ProgramFailed(f"`{arguments[0]}` exited {done.returncode}: {done.stderr.strip()}")
        cases: list[Case] = json.loads(done.stdout)["cases"]
        return cases


def is_finite(value: object) -> bool:
    return isinstance(value, (int, float)) and math.isfinite(value)


def interval(fields: Case, std_error: float | None) -> Interval | None:
    """None unless there are both an estimate and an exact value."""
    if not (std_error and is_finite(fields["estimate"]) and is_finite(fields["exact"])):
        return None
    return Interval(fields["low"] <= fields["exact"] <= fields["high"],
                    (fields["estimate"] - fields["exact"]) / std_error)


def result_of(name: str, case: Case) -> Result:
    if case["ks"]["p_value"] is None:
        raise ProgramFailed("the case was not checked")
    chance = case["unreliability"]["exact"] or 0
    return Result(name, case["ks"]["p_value"],
                  interval(case["mttf_hours"], case["mttf_hours"]["std_error"]),
                  interval(case["unreliability"],
                           math.sqrt(max(chance * (1 - chance), 0) / case["trials"])),
                  *(interval(case[field], case[field]["std_error"]) if field in case else None
                    for field in ("unavailability", "failure_frequency_per_hour")))
