"""The limits of docs/reference/dram.md."""

import pytest

FLEET = "example:dram-fleet"
ONLY_BITS = ["transient_fit=unset", "permanent_fit={bit=100}", "modules=1"]


def flags(changes):
    return [f"--set=dram.{change}" for change in changes]


@pytest.mark.parametrize("changes", [
    ["modules=1e12"],
    ["ranks=256", "chips=1024", "device_width=32", "rows=512"],
    ["banks=1024", "rows=16777216", "columns=65536", "chips=16"],
    ["scrub_interval=1 ns"],
    ["transient_fit={bank=1e-15}", "permanent_fit={bank=1e-15}"],
    ["transient_fit={bank=1e15}", "permanent_fit={bank=1e15}"],
], ids=" ".join)
def test_at_a_limit_the_simulation_meets_the_estimate(capped, changes):
    case, = capped.json("run", FLEET, "--trials=1000", *flags(changes), cpu_seconds=20)["cases"]
    # Six standard errors or more.
    assert case["mttf_hours"]["estimate"] == pytest.approx(
        case["approximate"]["mttf_hours"], rel=0.15, abs=0)


@pytest.mark.parametrize("changes, words", [
    (["modules=1000000000001"], "1,000,000,000,000"),
    (["ranks=257"], "256"),
    (["chips=1025"], "1,024"),
    (["device_width=64"], "32"),
    (["banks=1025"], "1,024"),
    (["rows=16777217"], "16,777,216"),
    (["columns=65537"], "65,536"),
    (["banks=1024", "rows=16777216", "columns=65536", "chips=17"], "2^56"),
    (["scrub_interval=0.9 ns"], "1 ns"),
    (["permanent_fit={bit=9e-16}"], "1e-15"),
    (["fit_factor=1e15"], "1e15"),
    (["permanent_fit=unset", "transient_fit={bit=1}"], "run.horizon"),
])
def test_past_a_limit_the_dram_is_refused(capped, changes, words):
    assert words in capped("run", FLEET, *flags(changes), status=2, cpu_seconds=5).stderr


def test_too_many_faults_at_once_end_the_run(capped):
    changes = [*ONLY_BITS, "banks=1024", "rows=16777216", "columns=65536", "chips=16"]
    done = capped("run", FLEET, "--trials=2", *flags(changes), status=3, cpu_seconds=20, gib=1)
    assert "2,000,000" in done.stderr and "run.horizon" in done.stderr


def test_a_long_sweep(capped):
    sweep = 'sweep."dram.scrub_interval"={from="1 h", to="9 years", points=1000, spacing="log"}'
    cases = capped.json("exact", FLEET, "--set", sweep, cpu_seconds=10)["cases"]
    failed = [case["approximate"]["failed_modules"] for case in cases]
    assert len(failed) == 1000 and failed[0] < failed[-1]


@pytest.mark.parametrize("changes", [
    ["modules=1e12"],
    ["modules=1e12", "weak_cells=0.01"],
    ["weak_cells=1e-15", "flip_probability=0.01"],
    ["ranks=256", "banks=1024", "rows=65536", "columns=65536", "fit_factor=1e4"],
    ["on_die={code='dec', data_bits=4096}", "weak_cells=1e-6"],
    ["chips=1024", "device_width=64", "burst_length=64", "rows=512", "on_die=none",
     "code=reed-solomon", "symbol_bits=16", "data_symbols=4088", "check_symbols=8"],
    [*ONLY_BITS, "fit_factor=1e5", "retire=pages", "retire_limit=1e9"],
], ids=" ".join)
def test_a_dram_with_decoders_runs_at_its_limits(capped, changes):
    case, = capped.json("run", "example:dram-on-die", "--trials=200",
                        *flags(["preset=ddr5-10x4", *changes]), cpu_seconds=60, gib=1)["cases"]
    assert case["due"]["estimate"] + case["sdc"]["estimate"] == pytest.approx(
        case["unreliability"]["estimate"])
