"""The job that recomputes the scrubbing paper, and the claims of its manual page."""

import csv
import math
import os
import subprocess

import pytest

from conftest import PROGRAM, ROOT

POLICIES = ("probabilistic", "deterministic", "mixed")


def rows_of(path):
    with open(path, newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    done = subprocess.run([ROOT / "jobs/scrubbing_paper.py", "--trials", "2e4", "-o", folder],
                          env={**os.environ, "UPSETMC": str(PROGRAM)}, check=True,
                          capture_output=True, text=True)
    assert "rejected 0 of" in done.stdout
    return folder


def test_simulation_agrees_with_exact_and_not_with_print(results):
    """Five standard errors in about 130 MTTFs: a false alarm in 1 seed of 10,000."""
    names = [f"table-{n}" for n in ("III", "IV", "V", "VI", "VIII-a", "VIII-b", "VIII-c", "IX")]
    rows = [row for name in [*names, "figure-7"] for row in rows_of(results / f"{name}.csv")]
    assert len(rows) == 96 + 21 + 3 + 8

    def far_from(key):
        return sum(abs(float(row["simulated"]) - float(row[key])) > 5 * float(row["std_error"])
                   for row in rows if row[key])

    assert far_from("exact") == 0
    assert far_from("printed") >= 112


def test_the_figures_that_the_manual_quotes(results):
    def column(name, key):
        return [float(row[key]) for row in rows_of(results / f"{name}.csv")]

    assert column("table-III", "exact")[:3] == pytest.approx([222395, 444791, 604533], abs=1)
    assert column("table-IV", "exact")[:3] == pytest.approx([128948, 257895, 350516], abs=1)
    assert column("table-VII", "exact") == pytest.approx(
        [2, 2, math.e / 2, math.e / 2, math.e, math.e], rel=1e-4)
    assert column("table-IX", "exact")[::2] == pytest.approx([1737.46, 1737.66], abs=0.005)
    assert column("table-III", "printed_over_exact")[-3:] == pytest.approx(
        [1.62, 1.43, 1.68], abs=0.005)


@pytest.mark.parametrize("number", [4, 5, 6])
def test_curves(results, number):
    rows = rows_of(results / f"figure-{number}.csv")
    assert len(rows) >= 15
    for row in rows:
        exact = float(row["exact"])
        assert abs(float(row["simulated"]) - exact) < 5 * math.sqrt(exact * (1 - exact) / 2e4)
    assert "<svg" in (results / f"figure-{number}.html").read_text()


def test_printed_figures_match_the_reference(shared):
    ours = {(row["table"], row["size_mib"], row["scrubbing"]): float(row["printed_days"])
            for row in rows_of(ROOT / "data/scrubbing-paper/mttf.csv")}
    for row in rows_of(shared / "reference/memory-printed.csv"):
        for policy in POLICIES:
            assert ours[row["table"], row["size_mb"], policy] == float(row[f"{policy}_days"])
