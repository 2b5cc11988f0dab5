"""Drives the UpsetMC reliability simulator, and returns its results as pandas frames."""

from .commands import exact, load, run, solve
from .program import Error, InputError, RunError, StoppedEarly, StudyWarning
from .result import Result

__all__ = ["Error", "InputError", "Result", "RunError", "StoppedEarly", "StudyWarning", "exact",
           "load", "run", "solve"]
