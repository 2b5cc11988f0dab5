"""From a study to a validated file."""

import csv
import io

import h5py
import numpy as np
import pytest
from scipy import stats
from studies import MEMORY, SWEEP, root_attributes, stored_cases


def test_json_csv_and_file_follow_the_interface(upsetmc):
    result = upsetmc.json("run", upsetmc.write("s.toml", SWEEP), "--trials", "1e5")
    assert (result["format_version"], result["kind"]) == (1, "memory")
    case = result["cases"][-1]
    assert case["name"] == "128 MiB, mixed"
    assert case["parameters"] == {"memory.size": "128 MiB", "memory.scrubbing": "mixed"}
    assert (case["engine"], case["trials"]) == ("skip", 100000)
    mttf, bounds = case["mttf_hours"], case["mttf_bounds_hours"]
    assert mttf["exact"] == pytest.approx(113349.96318177, rel=1e-9)
    assert mttf["low"] < mttf["estimate"] < mttf["high"]
    assert bounds["histogram_lower"] < mttf["estimate"] < bounds["histogram_upper"]
    assert bounds["lower"] < bounds["trapezoid"] < mttf["exact"] < bounds["upper"]

    with h5py.File(upsetmc.folder / "s.h5") as file:
        assert file.attrs["format"] == b"upsetmc"
        group = file["cases/000005"]
        edges, counts = group["edges_hours"][()], group["counts"][()]
        assert (edges.dtype, counts.dtype) == (np.float64, np.uint64)
        assert edges[0] == 0 and np.all(np.diff(edges) > 0) and len(edges) == len(counts) + 1
        assert counts.sum() + group.attrs["censored"] == group.attrs["trials"] == 100000
        interval = stats.binomtest(int(group.attrs["mission_failures"]), 100000).proportion_ci()
    failing = case["unreliability"]
    assert (failing["low"], failing["high"]) == pytest.approx(interval, rel=1e-8)
    # So long a life is exponential to within 1e-7, which checks D without the program's curve.
    gap = np.cumsum(counts) / 100000 + np.expm1(-edges[1:] / mttf["exact"])
    assert case["ks"]["d"] == pytest.approx(np.abs(gap).max(), abs=1e-6)

    (upsetmc.folder / "s.toml").unlink()
    assert upsetmc.json("report", "s.h5") == result
    rows = list(csv.DictReader(io.StringIO(upsetmc("report", "s.h5", "--format", "csv").stdout)))
    assert [float(row["mttf_hours.estimate"]) for row in rows] == [
        case["mttf_hours"]["estimate"] for case in result["cases"]]


def test_exact_leaves_out_the_simulated_fields_and_writes_nothing(upsetmc):
    case = upsetmc.json("exact", "example:rcpu-structures")["cases"][1]
    assert case["name"] == "St1"
    assert case["mttf_hours"] == {"exact": pytest.approx(745648.3, abs=0.05)}
    assert not {"ks", "trials", "engine"} & case.keys()
    assert not list(upsetmc.folder.iterdir())


@pytest.mark.parametrize("study", ["memory-sizes", "rcpu-structures"])
def test_every_decomposition_gives_the_same_bits(upsetmc, study):
    common = ["run", f"example:{study}", "--trials", "300001"]
    upsetmc(*common, "--threads", "1", "-o", "one.h5")
    upsetmc(*common, "--threads", "3", "-o", "threads.h5")
    upsetmc(*common, "--threads", "2", "-o", "ranks.h5", ranks=3)
    upsetmc(*common, "--seed", "2", "-o", "reseeded.h5")
    one = stored_cases(upsetmc.folder / "one.h5")
    assert stored_cases(upsetmc.folder / "threads.h5") == one
    assert stored_cases(upsetmc.folder / "ranks.h5") == one
    assert stored_cases(upsetmc.folder / "reseeded.h5") != one
    assert root_attributes(upsetmc.folder / "ranks.h5")["ranks"] == 3
    if root_attributes(upsetmc.folder / "one.h5")["instruction_set"] == b"avx512":
        upsetmc(*common, "-o", "avx2.h5", env={"UPSETMC_ISA": "avx2"})
        assert root_attributes(upsetmc.folder / "avx2.h5")["instruction_set"] == b"avx2"
        assert stored_cases(upsetmc.folder / "avx2.h5") == one
    # A false alarm once in 1,000.
    upsetmc(*common, "-o", "portable.h5", env={"UPSETMC_ISA": "portable"})
    upsetmc("validate", "portable.h5", "--alpha", "0.1%")


def test_the_check_is_honest_over_200_seeds(upsetmc):
    study = MEMORY + '[sweep]\n"run.seed" = { from = 1, to = 200, points = 200 }\n'
    cases = upsetmc.json("run", upsetmc.write("s.toml", study), "--trials", "1e5")["cases"]
    # Binomial(200, 5%) leaves 2 to 21 about once in 1,000.
    assert 2 <= sum(case["ks"]["p_value"] < 0.05 for case in cases) <= 21
    missed = [not case["mttf_hours"]["low"] < case["mttf_hours"]["exact"]
              < case["mttf_hours"]["high"] for case in cases]
    assert 2 <= sum(missed) <= 21
    wrong = upsetmc.json("validate", "s.h5", "--set", "memory.upset_rate=1.005e-5 /bit/day",
                         status=1)
    assert sum(case["ks"]["p_value"] < 0.05 for case in wrong["cases"]) > 21


def test_validate_rejects_a_rate_one_percent_off(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY))
    # A false alarm once in 100.
    assert "Passed" in upsetmc("validate", "s.h5").stdout
    for rate in ("1.01e-5", "0.99e-5"):
        done = upsetmc("validate", "s.h5", "--set", f"memory.upset_rate={rate} /bit/day", status=1)
        assert "REJECTED" in done.stdout


def test_validate_changes_a_swept_key_in_every_case(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", SWEEP), "--trials", "1e4")
    cases = upsetmc.json("validate", "s.h5", "--set", "memory.size=1MiB", status=1)["cases"]
    assert [case["ks"]["rejected"] for case in cases] == [False] * 3 + [True] * 3
    assert "fixed by the trials" in upsetmc(
        "validate", "s.h5", "--set", "run.horizon=1h", status=2).stderr


def test_a_censored_run_gives_bounds_and_no_mean(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    case = upsetmc.json("run", "s.toml", "--set", "run.horizon=2 years")["cases"][0]
    assert case["mttf_hours"]["estimate"] is None
    assert case["mttf_hours"]["low"] < case["mttf_hours"]["exact"]
    assert case["mttf_bounds_hours"]["histogram_upper"] is None
    assert case["censored"] > 800000 and case["ks"]["rejected"] is False
    upsetmc("validate", "s.h5", "--set", "memory.upset_rate=1.02e-5 /bit/day", status=1)

    unseen = upsetmc.json("run", "s.toml", "--force", "--trials", "1000", "--set",
                          "run.mission=1 ms")["cases"][0]["unreliability"]
    assert (unseen["estimate"], unseen["std_error"]) == (0, None)
    assert unseen["high"] == pytest.approx(1 - 0.05 ** 0.001)


def test_more_than_four_billion_trials_are_counted(upsetmc):
    trials = 2 ** 32 + 12345
    case = upsetmc.json("run", "example:dram-fleet", "--set", "dram.modules=1", "--set",
                        "run.horizon=1 day", "--set", "run.mission=1 day", "--trials",
                        trials)["cases"][0]
    assert case["trials"] == trials and 2 ** 32 < case["censored"] <= trials


@pytest.mark.parametrize("columns", [80, 120])
def test_the_summary_fits_a_terminal(upsetmc, columns):
    text = upsetmc("run", "example:memory-sizes", env={"COLUMNS": str(columns)}).stdout
    assert max(map(len, text.splitlines())) <= columns
    assert "12.94 years" in text and "24 cases agree" in " ".join(text.split())


def test_curves_export_as_csv(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "1e5")
    rows = list(csv.DictReader(io.StringIO(upsetmc("report", "s.h5", "--table", "curves").stdout)))
    assert len(rows) > 100
    for row in rows:
        assert float(row["exact"]) == pytest.approx(
            -np.expm1(-float(row["hours"]) / 113349.96318177), rel=0.02)
        # Dvoretzky, Kiefer and Wolfowitz: a false alarm once in a million.
        assert abs(float(row["unreliability"]) - float(row["exact"])) < 0.0086
