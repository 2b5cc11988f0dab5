"""DRAM studies through the program."""

import csv
import json
import math
import re
import shutil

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


def test_a_released_file_keeps_the_detection_that_it_was_simulated_with(upsetmc, root):
    shutil.copy(root / "tests/e2e/format-1/chipkill.h5", upsetmc.folder / "old.h5")
    done = upsetmc("report", "old.h5", "--format", "json")
    (case,) = json.loads(done.stdout)["cases"]
    assert case["detected"]["estimate"] == case["unreliability"]["estimate"] > 0
    assert case["possibly_silent"]["estimate"] == 0
    assert "takes 3 check symbols" in done.stderr


def test_decoded_results_do_not_depend_on_threads_and_come_back_from_the_file(upsetmc):
    study = ("example:dram-on-die", "--trials", 20000, "--set", "dram.modules=3",
             "--set", "dram.weak_cells=1e-12")
    one = upsetmc.json("run", *study, "--threads", 1, "-o", "one.h5")["cases"]
    assert upsetmc.json("run", *study, "--threads", 2, "-o", "two.h5")["cases"] == one
    assert upsetmc.json("report", "one.h5")["cases"] == one
    for case in one:
        assert case["due"]["estimate"] + case["sdc"]["estimate"] == pytest.approx(
            case["unreliability"]["estimate"])
        for outcome in ("due_fit", "sdc_fit"):
            module = case[f"module_{outcome}"]["estimate"]
            assert case[outcome]["estimate"] == pytest.approx(3 * module)
            assert sum(row[outcome] for row in case["causes"]) == pytest.approx(module)
    # With the on-die code alone, nothing raises a flag.
    assert one[0]["due"]["estimate"] == 0 < one[0]["sdc"]["estimate"]
    page = upsetmc("report", "one.h5", "--format", "html").stdout
    assert "Detected and silent failures" in page and "each mode of fault" in page


def test_every_row_of_the_two_level_table(upsetmc, shared):
    with open(shared / "codes" / "ddr5-two-level.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    cases = upsetmc.json(
        "run", "example:dram-weak-cells", "--trials", 1e5, "--set", "dram.on_die.order=beats",
        "--set", f"sweep.dram.weak_cells={[row['ber'] for row in rows]}")["cases"]
    for row, plain, one_chip in zip(rows, cases[::2], cases[1::2], strict=True):
        # The table's last DUE leaves out the silent blocks that the rule flags, so add all of them.
        for case, fields, columns in ((plain, ["due"], ["due"]), (plain, ["sdc"], ["sdc"]),
                                      (one_chip, ["due", "sdc"], ["due_one_chip_rule", "sdc"])):
            found = [case["weak_block"][field] for field in fields]
            error = math.hypot(found[0]["std_error"], float(row[columns[-1] + "_se"]))
            wanted = sum(float(row[column]) for column in columns)
            # With 12 comparisons, a false alarm comes once in 1,300.
            assert abs(sum(part["estimate"] for part in found) - wanted) < 4 * error, (row, fields)


def preset_case(upsetmc, preset, *keys):
    study = upsetmc.write("preset.toml", "\n".join([
        '[run]\ntrials = 2e4\nhorizon = "5 years"', f'[dram]\npreset = "{preset}"',
        'scrub_interval = "24 h"', *keys, ""]))
    (case,) = upsetmc.json("run", study, "--force")["cases"]
    return case


@pytest.mark.parametrize("preset, key, spelled_out", [
    ("ddr4-9x8", "correct_odd_syndromes = true", 'code = "hsiao"\ndata_bits = 64'),
    ("ddr5-9x4", "corrects = 1",
     'code = "reed-solomon"\ndata_symbols = 32\ncheck_symbols = 4\nsymbol_pins = 1'),
    ("ddr5-4x8", "on_die.data_bits = 256", 'on_die.code = "sec-bounded"'),
])
def test_a_key_of_a_code_overrides_the_preset(upsetmc, preset, key, spelled_out):
    def outcome(*keys):
        case = preset_case(upsetmc, preset, "permanent_fit = { word = 100 }", *keys)
        return case["due"], case["sdc"], case["on_die_code"]

    assert outcome(key) == outcome(key, spelled_out) != outcome()


def test_a_fit_with_weak_cells_says_what_fresh_errors_at_each_pass_would_give(upsetmc):
    case = preset_case(upsetmc, "ddr5-10x4", "weak_cells = 1e-5")
    (caution,) = [text for text in case["cautions"] if "read once" in text]
    printed = re.search(r"an SDC of ([\d,.]+) FIT", caution).group(1).replace(",", "")
    # Eight data chips of 16 Gbit hold 2^27 blocks of two lines.
    fit = 2**27 * case["weak_block"]["sdc"]["estimate"] / 24 * 1e9
    assert float(printed) == pytest.approx(fit, rel=1e-3)


def test_a_rank_without_a_code_is_sure_to_flag_nothing(upsetmc):
    case = preset_case(upsetmc, "ddr5-4x8", "permanent_fit = { word = 100 }")
    assert case["due_fit"]["high"] == 0 < case["sdc_fit"]["low"]
