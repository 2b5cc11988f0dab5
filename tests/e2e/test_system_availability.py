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


def study_of(upsetmc, works, *lines):
    head = VALVE[:VALVE.index("works")]
    return upsetmc.write("s.toml", head + "\n".join([f'works = "{works}"', *lines, ""]))


def words(done):
    return " ".join((done.stdout + done.stderr).split())


@pytest.mark.parametrize("repair, is_hidden", [("", True), (', repair_time = "1 min"', False)])
def test_the_interval_leaves_room_for_an_unseen_long_outage(upsetmc, repair, is_hidden):
    path = study_of(upsetmc, "logic and valve",
                    'components.logic = { rate = "1e-4 /h", fixed_repair_time = "1 min" }',
                    f'components.valve = {{ rate = "2 FIT"{repair} }}')
    case, = upsetmc.json("run", path, "--trials", 2000)["cases"]
    assert (case["unavailability"]["high"] > 1e-4 / 60 + 2e-9 * 87600 / 2) == is_hidden
    text = words(upsetmc("run", path, "--trials", 2000, "-o", "again.h5",
                         "--set", "run.target=pfdavg <= 1e-5"))
    assert ("is met" in text) != is_hidden
    assert ("which shows at least SIL 2 for low demand" in text) == is_hidden


def test_a_bound_is_not_called_a_miss(upsetmc):
    path = study_of(upsetmc, "a", 'components.a = { rate = "1e-12 /h", fixed_repair_time = "8 h" }')
    assert "too few trials to show any SIL for low" in words(upsetmc("run", path, "--trials", 20))


@pytest.mark.parametrize("more", ["", ", diagnostic_coverage = 0", ', test_interval = "never"'])
def test_a_component_that_the_tests_pass_by_gets_a_warning(upsetmc, more):
    path = study_of(upsetmc, "a and b", 'test_interval = "1 year"',
                    'components.a = { rate = "100 FIT", diagnostic_coverage = 0 }',
                    f'components.b = {{ rate = "3000 FIT", repair_time = "8 h"{more} }}')
    assert ("is repaired as soon as it fails" in words(upsetmc("exact", path))) == (not more)


def test_a_dead_system_gains_nothing_by_not_failing(upsetmc):
    path = study_of(upsetmc, "a", 'components.a = { rate = "1e-4 /h" }')
    case, = upsetmc.json("exact", path)["cases"]
    assert case["failure_rate_while_working_per_hour"]["exact"] == pytest.approx(1e-4)
    assert case["sil"]["high_demand"] is None
    assert "is met" not in words(upsetmc("exact", path, "--set", "run.target=pfh <= 2e-5"))
    assert "is met" in words(upsetmc("exact", path, "--set", "run.target=pfh <= 2e-4"))


@pytest.mark.parametrize("hours", [8760, 100])
def test_importance_is_to_pfdavg(upsetmc, hours):
    path = study_of(upsetmc, "logic and valve",
                    'components.logic = { rate = "1e-6 /h", repair_time = "1 h" }',
                    f'components.valve = {{ rate = "1e-7 /h", test_interval = "{hours} h" }}')
    valve, logic = upsetmc.json("exact", path)["cases"][0]["components"]
    share = 1e-6 / (1e-6 + 1e-7 * hours / 2)
    assert logic["fussell_vesely"] == pytest.approx(share, rel=0.02)
    assert valve["fussell_vesely"] == pytest.approx(1 - share, rel=0.02)
