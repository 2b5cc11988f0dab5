"""Memory studies, as a user runs them."""

import csv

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
    assert inline[0]["mean_rate"]["mttf_ratio"] == pytest.approx(9.278, rel=1e-3)


def test_a_direct_run_of_hours_is_announced(upsetmc):
    done = upsetmc("run", "example:memory-sizes", "--set", "run.engine=direct",
                   "--time-limit", "0.2 s", status=None)
    assert "this run will take roughly" in done.stderr and "direct engine" in done.stderr
