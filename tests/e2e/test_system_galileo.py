"""Public fault trees against the answers that their authors publish."""

import csv
import math
from collections import defaultdict

import pytest

# Its chain has tens of millions of states, so only the simulation can be checked.
TOO_LARGE = "dftcalc/ftpp_complex.dft"
# Its chain has millions of states, and its answer of 1e-20 is beyond plain sampling.
TOO_LARGE_AND_RARE = "qcomp/ftpp.2-2-true.dft"
TRIALS = 200_000
# For each of some 120 intervals: a false alarm in about one run of 8,000.
CONFIDENCE = 0.999999


def tolerance(row):
    """Half a unit of the last digit stated, but no finer than the ten figures of most values."""
    if row["file"] == "storm/hecs_2_2.dft":
        return 2e-11  # Its last digit is off by one from QComp's value for the same tree.
    if "+-" in row["source"]:
        return float(row["source"].split("+-")[1])
    decimals = len(row["value"].partition(".")[2])
    value = float(row["value"])
    return 0.51 * 10.0 ** -decimals if 7 <= decimals <= 11 else 1e-10 * value


def simulate(upsetmc, path, time):
    return upsetmc.json(
        "run", path, "--force", "--trials", TRIALS, "--threads", 1, "--set", f"run.mission={time}h",
        "--set", f"run.confidence={CONFIDENCE}", "--set", "system.max_states=5000")["cases"][0]


def test_every_published_answer(upsetmc, shared):
    by_file = defaultdict(list)
    with open(shared / "galileo" / "expected.csv", encoding="utf-8") as table:
        for row in csv.DictReader(table):
            by_file[row["file"]].append(row)
    assert sum(map(len, by_file.values())) > 100

    wrong = []
    for name, rows in by_file.items():
        runs = {}
        for row in rows:
            time = row["time"] if row["time"] not in ("", "inf") else "1"
            if time not in runs:
                runs[time] = simulate(upsetmc, shared / "galileo" / name, time)
            field = ("mttf_hours" if row["measure"] == "mttf" else
                     "eventual_failure" if row["time"] == "inf" else "unreliability")
            got, value = runs[time][field], float(row["value"])
            if math.isinf(value):
                right = got["exact"] == got["estimate"] == "inf"
            elif got["estimate"] is None and field == "eventual_failure":
                # Simulated only for a tree that may never fail.
                right = value == got["exact"] == 1 and runs[time]["censored"] == 0
            else:
                right = got["low"] <= value <= got["high"] and (
                    got["exact"] is None if name == TOO_LARGE
                    else abs(got["exact"] - value) <= tolerance(row))
            if not right:
                wrong.append((name, field, row["time"], value, got))
    assert not wrong


def test_an_interval_misses_the_answer_of_another_tree(upsetmc, shared):
    got = simulate(upsetmc, shared / "galileo/storm/spare8.dft", 1)["mttf_hours"]
    flattened = upsetmc.write(
        "flat.dft", 'toplevel A; A wsp I J K;'
        'I lambda=0.5; J lambda=0.5 dorm=0.25; K lambda=0.5 dorm=0.25;')
    other = upsetmc.json("exact", flattened)["cases"][0]["mttf_hours"]["exact"]
    assert not got["low"] <= other <= got["high"]


def test_the_maintained_trees(upsetmc, shared):
    with open(shared / "galileo" / "expected-maintained.csv", encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if row["file"] != TOO_LARGE_AND_RARE]
    assert len(rows) > 10
    for row in rows:
        long_run = row["measure"] == "long_run_unavailability"
        case, = upsetmc.json(
            "exact" if long_run else "run", shared / "galileo" / row["file"],
            "--set", f"run.mission={row['time'] or 1}h", "--set", f"system.availability={long_run}",
            *([] if long_run else ["--force", "--trials", 5000, "--set",
                                   f"run.confidence={CONFIDENCE}"]),
            *(["--set", f"run.horizon={row['time']}h"] if row["time"] else []))["cases"]
        got = case["mttf_hours" if row["measure"] == "mttf" else row["measure"]]
        value = float(row["value"])
        assert abs(got["exact"] - value) <= float(row["tolerance"]), row
        assert long_run or got["low"] <= value <= got["high"], row


@pytest.mark.parametrize("name, warned", [("pdep4", True), ("fdep4", False), ("fdep6", False)])
def test_warning_where_the_order_of_dependents_matters(upsetmc, shared, name, warned):
    done = upsetmc("exact", shared / f"galileo/storm/{name}.dft")
    assert ("order in which" in done.stderr) == warned
