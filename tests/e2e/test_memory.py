"""Memory studies, as a user runs them."""

import csv

import h5py
import pytest


def cases_by_name(result):
    return {case["name"]: case for case in result["cases"]}


def test_exact_meets_every_reference_row(upsetmc, shared):
    with open(shared / "reference" / "memory-exact.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        intervals = "".join(f'{key} = "{row[key + "_s"]} s"\n'
                            for key in ("access_interval", "scrub_interval") if row[key + "_s"])
        counts = "".join(f"{key} = {row[key]}\n"
                         for key in ("words", "data_bits", "check_bits", "corrects"))
        study = upsetmc.write("row.toml", (
            f'[run]\nmission = "{row["mission_hours"]} h"\n[memory]\n{counts}{intervals}'
            f'upset_rate = "{row["upsets_per_bit_day"]} /bit/day"\n'
            f'scrubbing = "{row["scrubbing"]}"\n'))
        case, = upsetmc.json("exact", study)["cases"]
        assert case["mttf_hours"]["exact"] == pytest.approx(float(row["mttf_hours"]), rel=1e-9)
        assert case["unreliability"]["exact"] == pytest.approx(
            float(row["unreliability"]), rel=1e-9, abs=0)


def test_the_size_sweep_has_the_papers_true_ratios(upsetmc):
    cases = cases_by_name(upsetmc.json("exact", "example:memory-sizes"))
    assert len(cases) == 24
    mttf = {policy: cases[f"1 MiB, {policy}"]["mttf_hours"]["exact"]
            for policy in ("probabilistic", "deterministic", "mixed")}
    assert mttf["deterministic"] / mttf["probabilistic"] == pytest.approx(2, rel=1e-6)
    assert mttf["mixed"] / mttf["probabilistic"] == pytest.approx(2.718282, rel=1e-6)
    assert cases["1 MiB, probabilistic"]["mttf_bounds_hours"]["upper"] is None


def test_cold_data_is_the_case_for_mixed_scrubbing(upsetmc):
    cases = cases_by_name(upsetmc.json("run", "example:memory-hot-cold"))
    mttf = {name: case["mttf_hours"]["estimate"] for name, case in cases.items()}
    assert mttf["mixed"] > 10 * mttf["deterministic"] > 100 * mttf["probabilistic"]
    cold = cases["probabilistic"]["regions"][-1]
    assert cold["region"] == "cold" and cold["failure_share"] > 0.99
    assert "Where the memory fails" in upsetmc(
        "report", "memory-hot-cold.h5", "--format", "html").stdout


def test_interleaving_pays_until_it_matches_the_longest_burst(upsetmc):
    cases = upsetmc.json("run", "example:memory-interleave")["cases"]
    one, two, four, eight, sixteen = (case["mttf_hours"]["estimate"] for case in cases[:5])
    assert 2 * one < two < four / 10 < eight / 1000
    assert sixteen == pytest.approx(eight, rel=0.05)  # five standard errors


def test_a_profile_may_come_from_a_spreadsheet(upsetmc):
    table = upsetmc.write("orbit.csv", "duration,flux\n86 min,2 /cm2/s\n10 min,1000 /cm2/s\n")
    inline = upsetmc.json("exact", "example:memory-orbit")["cases"]
    study = upsetmc.write("orbit.toml", upsetmc("example", "memory-orbit").stdout)
    from_file = upsetmc.json("exact", study, "--set", f"memory.profile={table}")["cases"]
    assert [case["mttf_hours"] for case in from_file] == [case["mttf_hours"] for case in inline]
    assert inline[0]["mean_rate"]["mttf_ratio"] == pytest.approx(9.227, rel=1e-3)


def test_solve_gives_the_longest_interval_in_an_orbit(upsetmc):
    case, = upsetmc.json("solve", "example:memory-orbit", "--for", "memory.scrub_interval",
                         "--target", "mttf >= 10 years")["cases"]
    assert case["value"] * 60 == pytest.approx(12.69, abs=0.01)


def test_a_released_file_keeps_its_locked_scrub_passes(upsetmc):
    upsetmc("run", "example:memory-orbit", "--trials", "2e4", "-o", "locked.h5",
            "--set", "memory.scrub_interval=32 min", "--set", "memory.patrol=false")
    kept = "--set", "memory.patrol=unset"
    upsetmc("validate", "locked.h5", *kept, status=1)
    with h5py.File(upsetmc.folder / "locked.h5", "r+") as file:
        del file["study"].attrs["version"]
    # A false alarm once in 1,000.
    upsetmc("validate", "locked.h5", *kept, "--alpha", "0.1%")


def test_the_rate_of_silent_corruption_can_be_solved_for(upsetmc):
    study = upsetmc.write("dec.toml", (
        '[run]\nmission = "5 years"\n[memory]\nsize = "1 GiB"\ndata_bits = 64\ncode = "dec"\n'
        'upset_rate = "1e-5 /bit/day"\nscrubbing = "deterministic"\nscrub_interval = "1 h"\n'))
    answer, = upsetmc.json("solve", study, "--for", "memory.scrub_interval",
                           "--target", "sdc_fit <= 1e4")["cases"]
    case, = upsetmc.json("run", study, "--trials", "2e4",
                         "--set", f"memory.scrub_interval={answer['value']} h")["cases"]
    assert case["sdc_fit"]["exact"] == pytest.approx(1e4, rel=1e-3)
    for field in ("due", "sdc", "due_fit", "sdc_fit"):
        # Each is a false alarm once in 100,000.
        estimate = case[field]
        assert abs(estimate["estimate"] - estimate["exact"]) < 4.42 * estimate["std_error"]
    parts = case["due_fit"]["exact"] + case["sdc_fit"]["exact"]
    assert parts == pytest.approx(case["failure_rate_fit"]["exact"])


def test_a_direct_run_of_hours_is_announced(upsetmc):
    done = upsetmc("run", "example:memory-sizes", "--set", "run.engine=direct",
                   "--time-limit", "0.2 s", status=None)
    assert "this run will take roughly" in done.stderr and "direct engine" in done.stderr


def test_a_memory_a_region_and_a_segment_take_their_rates_from_radiation(upsetmc):
    part = "example:radiation-orbit"
    rate = upsetmc.json("exact", part)["cases"][0]["upsets_per_bit_day"]["total"]
    shared = '[memory]\ndata_bits = 64\ncode = "secded"\nscrubbing = "none"\n'
    for keys, bits in (
            (f'words = 10\nradiation = "{part}"', 720),
            (f'upset_rate = "0 /bit/h"\nregions = [{{words = 7}}, '
             f'{{words = 1, radiation = "{part}"}}]', 72),
            (f'words = 10\nprofile = [{{duration = "1 h", radiation = "{part}"}}, '
             '{duration = "3 h", upset_rate = "0 /bit/h"}]', 180)):
        case, = upsetmc.json("exact", upsetmc.write("m.toml", shared + keys))["cases"]
        assert case["upsets_per_day"] == pytest.approx(rate * bits, rel=1e-9, abs=0)
    other = 'words = 1\nradiation = "example:system-router-memory"'
    wrong = upsetmc.write("m.toml", shared + other)
    assert "name a [radiation] study" in upsetmc("exact", wrong, status=2).stderr


def test_a_target_that_an_sdc_of_zero_meets_is_cautioned(upsetmc):
    study = upsetmc.write("secded.toml", """[run]
mission = "5 years"
[memory]
size = "64 MiB"
data_bits = 64
code = "hsiao"
upset_rate = "1e-6 /bit/day"
scrubbing = "deterministic"
scrub_interval = "1 day"
""")

    def said(target):
        done = upsetmc("run", study, "--trials", 1000, "--force", "--set", f"run.target={target}")
        return " ".join(done.stdout.split())

    silent = said("sdc_fit <= 1")
    assert "An SDC of 0 does not show" in silent and "above 0 FIT" not in silent
    assert "An SDC of 0 does not show" not in said("due_fit <= 1")
