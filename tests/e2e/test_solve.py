"""`solve` on the real models: each answer is put back through `exact`."""

import math

import pytest
from safe_side import check_safe_side, exact_mttfs

MEMORY = """
[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-5 /bit/day"
scrubbing = "deterministic"
"""
YEAR = 8760


def solve(upsetmc, study, key, target, *more):
    return upsetmc.json("solve", study, "--for", key, "--target", target, *more)["cases"]


def test_scrub_interval_and_its_bandwidth(upsetmc):
    study = upsetmc.write("m.toml", MEMORY)
    [case] = solve(upsetmc, study, "memory.scrub_interval", "mttf >= 15 years")
    # To first order, MTTF = 2 / (words * n * (n - 1) * rate^2 * interval).
    hours = 2 / (2**25 * 39 * 38 * (1e-5 / 24) ** 2 * 15 * YEAR)
    assert case["value"] == pytest.approx(hours, rel=1e-6)
    assert case["scrub_bandwidth_bytes_per_second"] == pytest.approx(2**27 / hours / 3600, rel=1e-6)
    text = upsetmc("solve", study, "--for", "memory.scrub_interval", "--target", "mttf>=15y").stdout
    assert "at most 6.346 s" in text and "2.115e7 B/s" in text


@pytest.mark.parametrize("key, past", [
    ("memory.upset_rate", lambda value: f"{value * 1.000001} /bit/h"),
    ("memory.size", lambda value: f"{value + 32} bit"),
    ("memory.corrects", lambda value: value - 1)])
def test_the_answer_just_meets_the_target(upsetmc, key, past):
    study = upsetmc.write("m.toml", MEMORY + 'scrub_interval = "1 min"\n[run]\nmission = "1 year"')
    [case] = solve(upsetmc, study, key, "unreliability <= 1e-4")

    def unreliability(value):
        [found] = upsetmc.json("exact", study, "--set", f"{key}={value}")["cases"]
        return found["unreliability"]["exact"]

    assert unreliability(case["value_text"]) <= 1e-4 < unreliability(past(case["value"]))


def test_each_case_of_a_sweep_has_its_own_outcome(upsetmc):
    study = upsetmc.write("m.toml", MEMORY + """access_interval = "10 s"
[sweep]
"memory.scrubbing, memory.size" = [["mixed", "1 MiB"], ["mixed", "1 GiB"], ["none", "1 GiB"]]
""")
    cases = solve(upsetmc, study, "memory.scrub_interval", "mttf >= 15 years")
    assert [case["status"] for case in cases] == ["always_met", "solved", "out_of_reach"]


def test_a_system_with_repair(upsetmc):
    study = upsetmc.write("s.toml", """
[system]
works = "a or b"
[system.components]
a = { rate = "1e-3 /h", repair_time = "10 h" }
b = { rate = "1e-3 /h", repair_time = "10 h" }
""")
    # Two alike have an MTTF of (3 * rate + 1 / repair_time) / (2 * rate^2) = 51,500 h.
    [case] = solve(upsetmc, study, "system.components.a.repair_time", "mttf >= 51500 h")
    assert (case["limit"], case["value"]) == ("at_most", pytest.approx(10, rel=1e-7))
    [case] = solve(upsetmc, study, "system.components.a.rate", "mttf >= 500 h")
    assert case["status"] == "always_met"


def test_each_rcpu_structure(upsetmc):
    study = upsetmc.write("r.toml", """
[rcpu]
structures = ["St0", "St1"]
hardware_rate = "1000 FIT"
software_rate = "1e-6 /h"
diagnostics_rate = "1e-8 /h"
""")
    single, dual = solve(upsetmc, study, "rcpu.hardware_rate", "reliability >= 99% at 1000 h")
    assert single["value"] == pytest.approx(-math.log(0.99) / 1000 - 1.01e-6, rel=1e-8)
    assert single["answer"] == "at most 9040 FIT"
    assert dual["value"] > single["value"]


def test_a_model_with_no_exact_curve_is_refused(upsetmc):
    done = upsetmc("solve", "example:dram-fleet", "--for", "dram.modules", "--target",
                   "mttf >= 1 year", status=2)
    assert "no exact curve" in done.stderr and not done.stdout


def test_a_key_of_an_included_study_is_solved_for_only_where_it_is_used(upsetmc):
    question = ["example:system-router", "system.memory.scrub_interval", "mttf >= 100 years"]
    [case] = solve(upsetmc, *question, "--set", "system.memory.scrubbing=deterministic")
    assert case["mttf_hours"]["exact"] == pytest.approx(100 * YEAR)
    done = upsetmc("solve", question[0], "--for", question[1], "--target", question[2], status=2)
    assert "no case of this study reads the key" in done.stderr


def test_a_warning_about_the_answer_is_passed_on(upsetmc):
    study = upsetmc.write("m.toml", MEMORY + 'scrub_interval = "10 s"')
    [case] = solve(upsetmc, study, "memory.check_bits", "mttf >= 12 years")
    assert case["answer"] == "at most 2" and "no code of 32 data bits" in case["notes"][0]
    [case] = solve(upsetmc, study, "memory.check_bits", "mttf >= 9 years")
    assert (case["answer"], case["notes"]) == ("at most 8", [])


@pytest.mark.parametrize("years, minutes", [(10, 12.69), (9, 18.27)])
def test_a_walking_scrubber_in_orbit_has_one_limit(upsetmc, years, minutes):
    [case] = solve(upsetmc, "example:memory-orbit", "memory.scrub_interval", f"mttf >= {years} y")
    assert (case["limit"], case["value"] * 60) == ("at_most", pytest.approx(minutes, abs=0.01))
    assert case["scrub_bandwidth_text"] and not case["cautions"]


def test_passes_locked_to_the_orbit_get_a_limit_below_the_interval_that_misses(upsetmc):
    locked = ["--set", "memory.patrol=false"]
    assert exact_mttfs(upsetmc, "example:memory-orbit", [640], *locked)[640] < 7.5 * YEAR
    [case] = solve(upsetmc, "example:memory-orbit", "memory.scrub_interval", "mttf >= 10 years",
                   *locked)
    assert case["limit"] == "at_most" and 400 < case["value"] * 3600 < 640 and case["cautions"]


@pytest.mark.parametrize("seed, patrol", [(0, "false"), (1, "false"), (2, "true")])
def test_no_value_on_the_safe_side_breaks_the_limit(upsetmc, seed, patrol):
    check_safe_side(upsetmc, seed, patrol)


def test_a_model_with_a_curve_but_no_trials_takes_every_lifetime_target(upsetmc):
    study = "example:system-router-cabinet"
    rate = -math.log(0.999) / (10 * YEAR)
    limits = [solve(upsetmc, study, "fit.ambient", target)[0]["value"] for target in (
        "reliability >= 99.9% at 10 years", f"mttf >= {1 / rate} h", f"fit <= {rate * 1e9}")]
    assert limits == pytest.approx([limits[0]] * 3) and 273 < limits[0] < 343
