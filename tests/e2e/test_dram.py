"""DRAM studies through the program."""

import pytest


def test_results_do_not_depend_on_threads_and_come_back_from_the_file(upsetmc):
    study = ("example:dram-fleet", "--trials", 20000)
    one = upsetmc.json("run", *study, "--threads", 1, "-o", "one.h5")["cases"]
    assert upsetmc.json("run", *study, "--threads", 2, "-o", "two.h5")["cases"] == one
    assert upsetmc.json("report", "one.h5")["cases"] == one
    failed = one[0]["failed_modules"]
    assert abs(failed["estimate"] - 359.5) < 4 * failed["std_error"] < 30  # Alarm: 1 in 16,000.
    assert sum(row["share"] for row in one[0]["causes"]) == pytest.approx(1)


def test_the_estimate_is_labelled_and_checks_nothing(upsetmc):
    secded = upsetmc.json("exact", "example:dram-codes")["cases"][0]
    assert secded["approximate"]["unreliability"] == pytest.approx(0.036088, abs=5e-7)
    assert secded["unreliability"]["exact"] is None
    assert "approx." in upsetmc("exact", "example:dram-codes").stdout

    run = upsetmc.json("run", "example:dram-codes", "--trials", 1e6, "-o", "codes.h5")
    assert [case["ks"]["p_value"] for case in run["cases"]] == [None] * 3
    upsetmc("validate", "codes.h5", status=2)
    page = upsetmc("report", "codes.h5", "--format", "html").stdout
    assert "Detected and possibly silent failures" in page and "Fault modes behind" in page


def test_a_trial_that_could_not_end_is_refused_before_it_starts(upsetmc):
    study = upsetmc.write("soft.toml", """[dram]
chips = 18
device_width = 4
banks = 8
rows = 16384
columns = 2048
ecc = "secded"
scrub_interval = "1 h"
transient_fit = { bit = 14.2 }
""")
    assert "run.horizon" in upsetmc("run", study, status=2).stderr
    assert upsetmc.json("exact", study)["cases"][0]["approximate"]["mttf_hours"] > 1e15
    (case,) = upsetmc.json("run", study, "--set", "run.horizon=7 years")["cases"]
    assert case["unreliability"]["estimate"] == 0 < case["unreliability"]["high"]
