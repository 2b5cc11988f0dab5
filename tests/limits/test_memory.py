"""The limits of docs/reference/memory.md."""

import math

import pytest

STUDY = """[run]
trials = 1000
[memory]
size = "1 MiB"
data_bits = 64
check_bits = 8
upset_rate = "1e-5 /bit/day"
scrubbing = "mixed"
access_interval = "10 s"
scrub_interval = "10 s"
"""


def regions(count):
    rows = (f'{{ words = {1000 + i}, access_interval = "{1 + i} s" }}' for i in range(count))
    return ["size=unset", "access_interval=unset", f"regions=[{','.join(rows)}]"]


def profile(count):
    rows = (f'{{duration="1 min",factor={1 + i % 7}}}' for i in range(count))
    return [f"profile=[{','.join(rows)}]"]


def series(path, count):
    """A minute's flux in each row: an orbit's peaks, on a level that wanders."""
    rows = (f"{row},{(200 if row % 96 < 9 else 1) * (2 + math.sin(row / 7) + math.sin(row / 999))}"
            for row in range(count))
    path.write_text("time (min),factor\n" + "\n".join(rows) + "\n")
    return [f"profile={path}"]


def two_segments(first, second):
    return [f'profile=[{{duration="{first}", factor=9}}, {{duration="{second}", factor=1}}]']


def flags(changes):
    return [f"--set=memory.{change}" for change in changes]


STRONGEST = ["data_bits=8192", "check_bits=1008", "corrects=72", "upset_rate=1 /bit/day"]
WITH_A_CURVE = {
    "one word": ["size=64 bits"],
    "1 EiB": ["size=1 EiB"],
    "1 EiB of single bits": ["size=1 EiB", "data_bits=1"],
    "1 EiB under a patrol": ["size=1 EiB", "patrol=true"],
    "regions": regions(256),
    "regions under a patrol": [*regions(256), "patrol=true"],
    "regions by segments": [*regions(40), *profile(100)],
    "widest word": ["data_bits=1048576", "check_bits=1048576"],
    "strongest code": STRONGEST,
    "wide TMR": ["code=tmr", "check_bits=unset", "data_bits=4096"],
    "most symbol states": ["code=reed-solomon", "check_bits=unset", "data_bits=1784",
                           "check_symbols=32"],
    "strongest code, unscrubbed": [*STRONGEST, "scrubbing=none"],
    "least rate": ["upset_rate=1e-100 /bit/h"],
    "highest rate": ["upset_rate=1e30 /bit/h"],
    "shortest intervals": ["access_interval=1e-30 h", "scrub_interval=1e-30 h"],
    "longest intervals": ["access_interval=1e60 h", "scrub_interval=1e60 h"],
    "longest life": ["upset_rate=1e-100 /bit/h", "access_interval=1e-8 h"],
    "segments": profile(2000),
    "segments, read only": [*profile(2000), "scrubbing=probabilistic"],
    "segments, unscrubbed": [*profile(2000), "scrubbing=none"],
    "segments, strongest code": [*profile(2000), "corrects=16", "check_bits=200"],
    "briefest segment": [*two_segments("1.1e-9 h", "1000 h"), "scrubbing=probabilistic"],
    "longest profile": [*two_segments("5e8 h", "5e8 h"), "scrub_interval=1e-3 h"],
    "shortest profile": [*two_segments("5e-10 h", "5e-10 h"), "scrub_interval=999 h"],
}
WITHOUT_A_CURVE = {
    "longest burst": ["burst_lengths={1=0.999,256=0.001}", "interleave=4"],
    "deepest interleave": ["burst_lengths={1=0.9,256=0.1}", "interleave=1024"],
    "bursts, strongest code": ["burst_lengths=[0.9,0.1]", "corrects=16", "check_bits=200"],
    "bursts, NAND": ["burst_lengths=[0.9,0.1]", *STRONGEST],
    "regions by segments": [*regions(256), *profile(2000)],
}


@pytest.mark.parametrize("name", WITH_A_CURVE)
def test_at_a_limit_the_simulation_meets_the_curve(capped, name):
    study = capped.write("s.toml", STUDY)
    case, = capped.json("run", study, *flags(WITH_A_CURVE[name]), cpu_seconds=30)["cases"]
    # Each is a false alarm in under one run of 10,000.
    assert case["ks"]["p_value"] > 1e-4
    mttf = case["mttf_hours"]
    assert abs(mttf["estimate"] - mttf["exact"]) < 4.5 * mttf["std_error"]


@pytest.mark.parametrize("name", WITHOUT_A_CURVE)
def test_at_a_limit_the_simulation_ends(capped, name):
    study = capped.write("s.toml", STUDY)
    case, = capped.json("run", study, *flags(WITHOUT_A_CURVE[name]), cpu_seconds=30)["cases"]
    assert 0 < case["mttf_hours"]["estimate"] < math.inf


@pytest.mark.parametrize("changes, words", [
    (["size=63 bits"], "less than one word"),
    (["size=1.001 EiB"], "1 EiB"),
    (regions(257), "256"),
    (["data_bits=1048577"], "1,048,576"),
    (["check_bits=1048577"], "1,048,576"),
    (["data_bits=99", "corrects=73"], "72"),
    (["data_bits=1", "check_bits=4", "corrects=3", "burst_lengths=[0.9,0.1]"], "half"),
    (["upset_rate=9e-101 /bit/h"], "1e-100"),
    (["upset_rate=2e30 /bit/h"], "1e30"),
    (["access_interval=9e-31 h"], "1e-30"),
    (["scrub_interval=2e60 h"], "1e60"),
    (["upset_rate=1e-100 /bit/h", "access_interval=1e-10 h"], "1e200"),
    (["burst_lengths={257=1}", "interleave=8"], "256"),
    (["burst_lengths={73=1}"], "longer than a row"),
    (["burst_lengths=[0.9,0.1]", "interleave=1025"], "1,024"),
    (two_segments("9e-10 h", "1000 h"), "1e-12"),
    ([*two_segments("1e9 h", "1e9 h"), "scrub_interval=1e-3 h"], "1e12"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_past_a_limit_the_memory_is_refused(capped, changes, words):
    study = capped.write("s.toml", STUDY)
    assert words in capped("run", study, *flags(changes), status=2, cpu_seconds=5).stderr


@pytest.mark.parametrize("policy", ["deterministic", "mixed"])
def test_the_longest_series_has_a_curve_that_the_simulation_meets(capped, policy):
    changes = flags([*series(capped.folder / "series.csv", 100_000), f"scrubbing={policy}"])
    case, = capped.json("run", capped.write("s.toml", STUDY), "--trials=1e6", *changes,
                        cpu_seconds=60)["cases"]
    assert case["ks"]["p_value"] > 1e-4


@pytest.mark.parametrize("rows", [100_001, 1_000_000])
def test_a_longer_series_is_refused(capped, rows):
    changes = flags(series(capped.folder / "series.csv", rows))
    done = capped("run", capped.write("s.toml", STUDY), *changes, status=2, cpu_seconds=10)
    assert "limit" in done.stderr


def test_direct_holds_a_million_wrong_bits_and_no_more(capped):
    run = ["run", capped.write("s.toml", STUDY), "--trials=4", "--threads=1",
           "--set=run.engine=direct", "--set=memory.scrubbing=none"]
    assert "wrong bits" in capped(*run, "--set=memory.size=10 TiB", status=2).stderr
    case, = capped.json(*run, "--set=memory.size=3 TiB", gib=1)["cases"]
    assert case["engine"] == "direct" and case["trials"] == 4
