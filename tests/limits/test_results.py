"""The limits of docs/reference/uncertainty.md, progress, and `solve` on many models."""

import pytest
from e2e.safe_side import check_safe_side

EXAMPLE = "example:memory-uncertainty"


def sweep(points):
    return f'sweep.memory.size={{from="1 MiB", to="1 PiB", points={points}, spacing="log"}}'


def test_samples_of_one_case(capped):
    [case] = capped.json("exact", EXAMPLE, "--set", "uncertainty.samples=1e5", gib=1)["cases"]
    assert case["uncertainty"]["samples"] == 100000
    assert "100,000" in capped("exact", EXAMPLE, "--set", "uncertainty.samples=100001",
                               status=2).stderr


def test_samples_in_all_and_their_progress(capped):
    done = capped("exact", EXAMPLE, "--set", sweep(1000), cpu_seconds=600)
    assert "reading the samples, 1,000,000 in all" in done.stderr and "% done" in done.stderr
    assert "1,000,000" in capped("exact", EXAMPLE, "--set", sweep(1001), status=2).stderr


def test_a_long_sweep_shows_progress_from_the_reading_on(capped):
    done = capped("exact", EXAMPLE, "--set", "uncertainty=unset", "--set", sweep(500000),
                  cpu_seconds=600)
    assert done.stderr.startswith("upsetmc: reading the sweep's points, 500,000 in all")


@pytest.mark.parametrize("patrol", ["false", "true"])
@pytest.mark.parametrize("seed", range(3, 23))
def test_no_value_on_the_safe_side_breaks_a_limit(capped, seed, patrol):
    check_safe_side(capped, seed, patrol)
