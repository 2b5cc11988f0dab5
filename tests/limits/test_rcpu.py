"""The limits of docs/reference/rcpu.md."""

import itertools

import pytest

RATES = "example:rcpu-selection"
PROBABILITIES = "example:rcpu-figure-10"
PARTS = ["hardware", "software", "backup_hardware", "backup_software", "diagnostics"]


def test_every_combination_of_the_extreme_rates(capped):
    sweep = [f'--set=sweep."rcpu.{part}_rate"=["0 /h", "1e-30 /h", "1e30 /h"]' for part in PARTS]
    cases = capped.json("run", RATES, "--trials=100", *sweep, cpu_seconds=60)["cases"]
    assert len(cases) == 5 * 3 ** 5
    assert not any(case["ks"]["rejected"] for case in cases)


def test_every_combination_of_the_extreme_probabilities(capped):
    sweep = [f'--set=sweep."rcpu.{part}_probability"=[1e-100, 0.5, 1]' for part in PARTS]
    cases = capped.json("exact", PROBABILITIES, *sweep, cpu_seconds=10)["cases"]
    for _, point in itertools.groupby(cases, lambda case: case["parameters"]):
        for one, other in itertools.permutations(point, 2):
            if one["reliability"] > other["reliability"] * (1 + 1e-9):
                assert one["priority"] < other["priority"], one["name"]


def test_a_long_sweep(capped):
    sweep = 'sweep."rcpu.software_rate"={from="1e-9 /h", to="1e-3 /h", points=1000, spacing="log"}'
    assert len(capped.json("exact", RATES, "--set", sweep, cpu_seconds=20)["selection"]) == 1000


@pytest.mark.parametrize("study, change, words", [
    (RATES, "rcpu.software_rate=9e-31 /h", "1e-30"),
    (RATES, "rcpu.software_rate=2e30 /h", "1e30"),
    (PROBABILITIES, "rcpu.hardware_probability=9e-101", "1e-100"),
    (PROBABILITIES, "run.mission=1e40 h", "out of range"),
])
def test_past_a_limit_the_structures_are_refused(capped, study, change, words):
    assert words in capped("run", study, "--set", change, status=2, cpu_seconds=5).stderr
