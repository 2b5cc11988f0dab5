"""[system] through the program: composition, traces, limits and files."""

import math

import h5py
import pytest

ROUTER = "example:system-router"
MEMORY = "example:system-router-memory.toml"
CABINET = "example:system-router-cabinet.toml"
DUPLEX = """[system]
works = "a or b"
[system.components]
a = { rate = "1e-6 /h", repair_time = "1 h" }
b = { rate = "1e-6 /h", repair_time = "1 h" }
"""


def first_case(upsetmc, *args, **options):
    return upsetmc.json(*args, **options)["cases"][0]


def test_the_router_is_made_of_its_part_and_its_memory(upsetmc):
    hours = 87600
    memory = 1 - first_case(upsetmc, "exact", MEMORY)["unreliability"]["exact"]
    fpga = math.exp(-first_case(upsetmc, "exact", CABINET)["total_fit"] * 1e-9 * hours)
    detected_or_whole = fpga + 0.99 * (1 - fpga)
    channel = fpga * memory
    works = math.exp(-20e-9 * hours) * (2 * channel * detected_or_whole - channel ** 2)
    got = first_case(upsetmc, "exact", ROUTER)["unreliability"]["exact"]
    assert got == pytest.approx(1 - works, rel=1e-11)


def test_the_memory_keeps_its_own_lifetime(upsetmc):
    study = upsetmc.write("pair.toml", f"""[system]
works = "a or b"
[system.components]
a = {{ memory = "{MEMORY}" }}
b = {{ memory = "{MEMORY}", set = ["memory.size=1 GiB"] }}
""")
    # A false alarm in one run of 10,000.
    assert first_case(upsetmc, "run", study, "--trials", 1e5)["ks"]["p_value"] > 1e-4
    mttf = first_case(upsetmc, "exact", MEMORY)["mttf_hours"]["exact"]
    upsetmc("validate", "pair.h5", "--set", f'system.components.a={{ rate = "{1 / mttf} /h" }}',
            status=1)


def test_a_scrubbed_memory_alone_has_its_own_mttf(upsetmc):
    study = upsetmc.write("one.toml", f'[system]\nworks = "m"\ncomponents.m.memory = "{MEMORY}"\n')
    changes = ["memory.scrubbing=deterministic", "memory.scrub_interval=2 years"]
    alone = first_case(upsetmc, "exact", MEMORY, *(f"--set={change}" for change in changes))
    inside = first_case(upsetmc, "exact", study, *(f"--set=system.{change}" for change in changes))
    assert inside["mttf_hours"]["exact"] == pytest.approx(alone["mttf_hours"]["exact"], rel=1e-6)


def test_a_key_of_an_included_study_can_be_solved_for(upsetmc):
    answer = first_case(upsetmc, "solve", ROUTER, "--for", "system.fit.ambient",
                        "--target", "unreliability <= 0.02")
    again = first_case(upsetmc, "exact", ROUTER, "--set", f"system.fit.ambient={answer['value']} K")
    assert again["unreliability"]["exact"] == pytest.approx(0.02, rel=1e-5)


@pytest.mark.parametrize("change, words", [
    ("system.components.memory_a.repair_time=1h", "cannot be solved exactly for a memory"),
    ("system.components.fpga_a.repair_time=1h", 'with the repairable "fpga_a"'),
    ("system.works=spare(channel_a, channel_b)", '"memory_a" stands inside a spare'),
    ('system.common_causes.x={ members = ["memory_a", "memory_b"], beta = 0.1 }',
     "no constant rate"),
    (f"system.components.memory_a.memory={CABINET}", "cannot stand for a memory"),
    (f"system.components.fpga_a.part={MEMORY}", "has no part"),
    ("system.components.fpga_a.implementation=other", "choose forwarder"),
    ("system.fit.ambient=-300 C", "system.fit.ambient"),
])
def test_what_cannot_be_composed_is_refused_by_name(upsetmc, change, words):
    assert words in upsetmc("exact", ROUTER, "--set", change, status=2).stderr


@pytest.mark.parametrize("change, key", [
    ("system.memory.scrub_interval=1 day", "system.memory.scrub_interval"),
    ("system.components.memory_a.set=memory.scrub_interval=1 day", "memory_a.set"),
    ("system.components.memory_a.set=run.mission=1 day", "memory_a.set"),
])
def test_a_change_that_the_included_study_does_not_use_gets_a_warning(upsetmc, change, key):
    assert f"{key} has no effect" in upsetmc("exact", ROUTER, "--set", change).stderr


def test_a_change_that_is_used_gets_no_warning(upsetmc):
    assert not upsetmc("exact", ROUTER, "--set", "system.memory.Scrubbing=deterministic",
                       "--set", "system.memory.scrub_interval=1 day", "--set",
                       'system.components.memory_a.set=["memory.size=unset", "memory.words=9"]'
                       ).stderr


@pytest.mark.parametrize("change", ["memory.size=3 K", "memory.sise=1 MiB", "memory.size"])
def test_a_bad_change_is_reported_at_its_line(upsetmc, change):
    study = upsetmc.write("s.toml", f"""[system]
works = "m"
components.m = {{ memory = "{MEMORY}", set = ["{change}"] }}
""")
    assert "s.toml:3: system.components.m.set.0" in upsetmc("exact", study, status=2).stderr


def test_a_memory_is_sampled_by_skip_whatever_its_own_study_says(upsetmc):
    upsetmc.write("m.toml", upsetmc("example", "system-router-memory").stdout.replace(
        "[run]", '[run]\nengine = "direct"').replace("4 GiB", "1 PiB"))
    study = upsetmc.write("s.toml", '[system]\nworks = "m"\ncomponents.m.memory = "m.toml"\n')
    assert first_case(upsetmc, "run", study, "--trials", 1e4)["ks"]["p_value"] > 1e-4


FLARE = """[memory]
words = 1
data_bits = 1
code = "none"
scrubbing = "none"
profile = [{ duration = "1 h", upset_rate = "14 /bit/h" }, { duration = "1e5 h", factor = 0 }]
upset_rate = "1 /bit/h"
"""


def test_the_mttf_keeps_the_rare_survivors_of_a_flare(upsetmc):
    upsetmc.write("m.toml", FLARE)
    study = upsetmc.write("s.toml", '[system]\nworks = "m"\ncomponents.m.memory = "m.toml"\n')
    mttf = 1 / 14 + 1e5 / math.expm1(14)
    assert first_case(upsetmc, "exact", study)["mttf_hours"]["exact"] == pytest.approx(mttf, 1e-6)


def test_a_study_cannot_include_itself(upsetmc):
    study = upsetmc.write("s.toml", '[system]\nworks = "m"\ncomponents.m.memory = "s.toml"\n')
    assert "include each other" in upsetmc("exact", study, status=2).stderr


def test_a_tree_runs_by_itself_and_its_traces_are_kept(upsetmc, root):
    tree = upsetmc.write("tree.dft", (root / "data/system-satellite.dft").read_text())
    plain = first_case(upsetmc, "run", tree, "--trials", 2e5, "--threads", 1, "-o", "plain.h5")
    traced = first_case(upsetmc, "run", tree, "--trials", 2e5, "--threads", 2, "--traces", 3)
    (upsetmc.folder / tree).unlink()
    assert first_case(upsetmc, "report", "tree.h5") == traced
    assert "system fails" in upsetmc("report", "tree.h5", "--format", "html").stdout
    ends = [row for row in traced.pop("traces") if row["event"] == "system fails"]
    assert [row["trial"] for row in ends] == [0, 1, 2]
    assert traced == plain
    with h5py.File(upsetmc.folder / "tree.h5") as file:
        traces = file["cases/000000/traces"]
        assert list(traces["hours"][:][traces["kind"][:] == 6]) == [row["hours"] for row in ends]


def test_a_memory_that_ends_the_trials_early_keeps_the_forecast_short(upsetmc):
    study = upsetmc.write("s.toml", DUPLEX.replace("a or b", "m and (a or b)")
                          + f'm = {{ memory = "{MEMORY}" }}\n')
    assert "this run will take" not in upsetmc("run", study, "--trials", 1e6).stderr


def test_fast_repair_asks_for_a_horizon(upsetmc):
    study = upsetmc.write("duplex.toml", DUPLEX)
    done = upsetmc("run", study, "--set", "system.max_events=1e4", status=3)
    assert "10,000 events" in done.stderr and "run.horizon" in done.stderr


def test_the_summary_says_when_there_is_no_exact_curve(upsetmc):
    study = upsetmc.write("duplex.toml", DUPLEX)
    done = upsetmc("run", study, "--set", "system.max_states=2", "--set", "run.horizon=1 year")
    assert "no exact curve" in done.stdout and "system.max_states" in done.stdout
