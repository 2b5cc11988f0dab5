"""Runs the program under a cap on memory and time. The caps catch a runaway; they time nothing."""

import resource

import pytest
from e2e.conftest import Program

GIB = 1 << 30


class CappedProgram(Program):
    def __call__(self, *args, cpu_seconds=120, gib=4, **options):
        def cap():
            resource.setrlimit(resource.RLIMIT_DATA, (gib * GIB, gib * GIB))
            resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))

        return super().__call__(*args, preexec_fn=cap, timeout=10 * cpu_seconds, **options)


@pytest.fixture
def capped(tmp_path):
    return CappedProgram(tmp_path)
