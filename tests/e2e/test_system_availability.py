"""Availability through the program: files, threads, shards, targets and `solve`."""

import pytest

SHUTDOWN = "example:system-shutdown"
VALVE = """[run]
mission = "10 years"
[system]
availability = true
works = "valve"
components.valve = { rate = "1e-7 /h", test_interval = "1 year" }
"""


def test_threads_and_shards_give_the_same_downtime(upsetmc):
    options = [SHUTDOWN, "--set", "system.test_interval=1 year", "--trials", 2e5]
    whole, = upsetmc.json("run", *options, "--threads", 1, "-o", "whole.h5")["cases"]
    for shard in (0, 1):
        upsetmc("run", *options, "--threads", 2, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    merged, = upsetmc.json("merge", "0.h5", "1.h5", "-o", "merged.h5")["cases"]
    assert whole["unavailability"]["estimate"] > 0
    for field in ("unavailability", "failure_frequency_per_hour", "unavailability_at_mission"):
        assert merged[field] == whole[field]
    assert "Unavailability over time" in upsetmc("report", "whole.h5", "--format", "html").stdout


def test_the_answer_gives_the_band(upsetmc):
    text = " ".join(upsetmc("exact", upsetmc.write("v.toml", VALVE)).stdout.split())
    assert "over 10 years (PFDavg) is 0.0004379, in the band of SIL 3 for low demand" in text


def test_few_outages_get_a_caution(upsetmc):
    done = upsetmc("run", upsetmc.write("v.toml", VALVE), "--trials", 1000)
    assert "The mean unavailability rests on only" in " ".join(done.stdout.split())


def test_solve_finds_a_test_interval(upsetmc):
    case, = upsetmc.json("solve", upsetmc.write("v.toml", VALVE), "--target", "pfdavg <= 1e-4",
                         "--for", "system.components.valve.test_interval")["cases"]
    # Half the interval times the rate, less a little for the last, shorter interval.
    assert case["value"] == pytest.approx(2000, rel=0.01)


def test_a_target_judges_each_interval(upsetmc):
    cases = upsetmc.json("exact", SHUTDOWN, "--set", "run.target=pfd <= 1e-3")["cases"]
    assert [case["target"] for case in cases] == ["met", "met", "missed", "missed"]


def test_coverage_with_repair_points_to_diagnostic_coverage(upsetmc):
    done = upsetmc("exact", "example:system-tmr", "--set", "system.components.a.coverage=0.9")
    assert "diagnostic_coverage" in done.stdout
