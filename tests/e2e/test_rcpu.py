"""The RCPU paper's tables and figures, from the shipped studies."""

import csv
import io
import math

import pytest


def table(upsetmc, name, *args):
    text = upsetmc(*args, "--format", "csv", "--table", name).stdout
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("study, order", [
    ("rcpu-structures", "St1 > St2 > St3 > St4 > St0"),
    ("rcpu-figure-07", "St1 > St2 > St3 > St4 > St0"),
    ("rcpu-figure-08", "St3 > St2 > St1 > St4 > St0"),
    ("rcpu-figure-09", "St1 > St2 > St3 > St4 > St0")])
def test_table_1(upsetmc, study, order):
    assert upsetmc.json("exact", f"example:{study}")["priority_series"] == [
        {"kind": "between", "from_hours": 0, "to_hours": 20000, "order": order}]


@pytest.mark.parametrize("figure, at, order", [
    (10, 0.995, "St1 > St2 > St3 > St4"),
    (11, 0.992, "St3 > St2 > St1 > St4"),
    (11, 0.998, "St3 > St1 > St2 > St4"),
    (12, 0.992, "St2 = St3 > St1 > St4"),
    (13, 0.998, "St1 > St2 = St3 > St4"),
    (14, 0.9998, "St1 > St2 > St3 > St4")])
def test_table_2(upsetmc, figure, at, order):
    series = upsetmc.json("exact", f"example:rcpu-figure-{figure}")["priority_series"]
    assert [row["order"] for row in series
            if row["from_probability"] < at < row["to_probability"]] == [order]


def test_the_curves_of_figure_10_follow_the_papers_formulas(upsetmc):
    a, a1, p1, c = 0.995, 0.99, 0.99, 0.999
    rows = table(upsetmc, "reliability_curves", "exact", "example:rcpu-figure-10")
    assert len(rows) == 4 * 101
    for row in rows:
        p = float(row["software_probability"])
        printed = {"St1": 2 * a * p - (a * p) ** 2, "St2": a * p1 + a * p - a * a * p * p1,
                   "St3": a1 * p1 + a * p - a * a1 * p * p1, "St4": (2 - a) * a * p}
        assert float(row["reliability"]) == pytest.approx(c * printed[row["structure"]], rel=1e-13)


def test_figure_16_passes_and_a_wrong_rate_does_not(upsetmc):
    (case,) = upsetmc.json("run", "example:rcpu-figure-16", "-o", "st4.h5")["cases"]
    assert case["name"] == "St4" and not case["ks"]["rejected"]  # A false alarm once in 100.
    upsetmc("validate", "st4.h5", "--set", "rcpu.software_rate=1.1e-6 /h", status=1)


def test_selection_over_a_sweep_is_the_same_under_exact_run_and_report(upsetmc):
    study = ("example:rcpu-selection",
             "--set", "sweep.rcpu.required_probability=[0.9, 0.97, 0.9999]")
    exact = upsetmc.json("exact", *study)
    assert [(row["best"], row["simplest"], row["limited_by"]) for row in exact["selection"]] == [
        ("St1", "St0", None), ("St1", "St4", None), (None, None, "diagnostics")]
    assert [row["point"] for row in exact["selection"]] == ["0.9", "0.97", "0.9999"]
    run = upsetmc.json("run", *study, "--trials", 1000, "-o", "sweep.h5")
    for found in run, upsetmc.json("report", "sweep.h5"):
        assert found["selection"] == exact["selection"]
        assert found["priority_series"] == exact["priority_series"]


def test_no_structure_meeting_the_requirement_is_said_in_words(upsetmc):
    text = upsetmc("exact", "example:rcpu-selection", "--set", "rcpu.required_probability=0.9999")
    words = " ".join(text.stdout.split())
    assert "No structure meets" in words and "limited by the diagnostics" in words


def test_fixed_probabilities_work_under_run_and_are_plotted(upsetmc):
    cases = upsetmc.json("run", "example:rcpu-figure-14", "-o", "fixed.h5")["cases"]
    assert [case["requirement"]["met"] for case in cases] == [False, True, False, False]
    assert cases[3]["unreliability"]["exact"] == pytest.approx(1 - 0.98999901, rel=1e-7)
    page = upsetmc("report", "fixed.h5", "--format", "html").stdout
    assert "Reliability of the structures" in page


def test_presets_have_traces_importance_and_failure_shares(upsetmc):
    (case,) = upsetmc.json("run", "example:rcpu-structures", "--set", "rcpu.structures=St0",
                           "--trials", 1000, "--traces", 3)["cases"]
    rows = {row["name"]: row for row in case["components"]}
    assert rows["diagnostics"]["birnbaum"] == pytest.approx(math.exp(-2e-6 * 20000))
    assert sum(row["failures"] for row in rows.values()) == 1000
    assert {row["trial"] for row in case["traces"]} == {0, 1, 2}


def test_certainty_is_met_for_no_time_at_all(upsetmc):
    cases = upsetmc.json("exact", "example:rcpu-selection", "--set", "rcpu.required_probability=1",
                         "--set", "rcpu.diagnostics_rate=0 /h")["cases"]
    assert [case["requirement"]["met_until_hours"] for case in cases] == [0] * 5
