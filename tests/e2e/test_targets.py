"""A target gets no verdict from a number that cannot bear one."""

import pytest

FLARE = """
[memory]
size = "4 GiB"
data_bits = 64
code = "secded"
upset_rate = "1e-9 /bit/day"
scrubbing = "deterministic"
scrub_bandwidth = "1 MiB/s"
profile = [{duration = "1 h", factor = 90000}, {duration = "1000 years", factor = 1}]
burst_lengths = {1 = 0.9999, 2 = 0.0001}
interleave = 8
"""
MAY_LAST = 'toplevel "T"; "T" pand "A" "B"; "A" lambda=1; "B" lambda=1e-7;'
HEAVY_TAIL = """toplevel "T"; "T" or "Slow" "G"; "G" and "P" "Fast";
"P" prob=0.999999; "Fast" lambda=1e-3; "Slow" lambda=1e-12;"""


@pytest.mark.parametrize("bound, verdict", [("1 h", "undecided"), ("1 min", "met")])
def test_an_mttf_that_misses_long_lives_is_only_a_lower_bound(upsetmc, bound, verdict):
    [case] = upsetmc.json("run", upsetmc.write("m.toml", FLARE), "--trials", 2000,
                          "--set", f"run.target=mttf >= {bound}")["cases"]
    assert case["target"] == verdict
    assert "the approximate MTTF is 10.48 h" in " ".join(case["cautions"])


@pytest.mark.parametrize("command", [["exact"], ["run", "--trials", 2000]])
@pytest.mark.parametrize("tree", [MAY_LAST, HEAVY_TAIL], ids=["may last", "heavy tail"])
def test_a_rate_far_from_constant_needs_a_mission(upsetmc, tree, command):
    study = [*command, upsetmc.write("t.dft", tree), "--set", "run.target=fit <= 10"]
    [case] = upsetmc.json(*study)["cases"]
    assert case["target"] == "undecided"
    assert set(case["failure_rate_fit"].values()) == {None}
    assert "Give run.mission" in " ".join(case["cautions"])


def test_with_a_mission_that_rate_is_judged(upsetmc):
    [case] = upsetmc.json("exact", upsetmc.write("t.dft", MAY_LAST), "--set", "run.mission=10years",
                          "--set", "run.target=fit <= 10")["cases"]
    assert case["target"] == "missed"
    assert case["failure_rate_fit"]["exact"] == pytest.approx(100, rel=1e-3)


def test_the_parts_of_such_a_rate_need_a_mission_too(upsetmc):
    study = upsetmc.write("m.toml", FLARE.split("burst_lengths")[0].replace("secded", "sec"))
    [case] = upsetmc.json("exact", study, "--set", "run.target=sdc_fit <= 1e9")["cases"]
    assert case["target"] == "undecided"
    assert case["sdc_fit"]["exact"] is None and case["sdc_share"]["exact"] > 0


@pytest.mark.parametrize("bound, verdict", [(10, "met"), (3, "missed")])
def test_one_module_of_a_fleet_can_be_bounded(upsetmc, bound, verdict):
    # A module has 5.8 FIT, and the fleet more than 100,000.
    [case] = upsetmc.json("run", "example:dram-fleet", "--trials", 20000,
                          "--set", f"run.target=module_fit <= {bound}")["cases"]
    assert case["target"] == verdict
