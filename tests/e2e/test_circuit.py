"""The circuit studies, their files and reports, and the job that compares circuits."""

import json
import math
import os
import shutil
import subprocess

import pytest


def job(upsetmc, root, name, *args, status=0):
    done = subprocess.run(
        [root / "jobs" / name, *map(str, args)], cwd=upsetmc.folder, capture_output=True, text=True,
        env={**os.environ, "UPSETMC": upsetmc.command()[0]}, timeout=600)
    assert done.returncode == status, done.stderr
    return done


def probability(case):
    return case["failure_probability"]["estimate"]


def distance(case, expected):
    return abs(probability(case) - expected) / case["failure_probability"]["std_error"]


def test_buffer_chain_follows_the_odd_hits_and_not_any_hit(upsetmc):
    """16 comparisons at 4.5 standard errors: a false alarm in 10,000 runs."""
    cases = upsetmc.json("run", "example:circuit-buffer-chain")["cases"]
    assert len(cases) == 8
    for case in cases:
        rate, trials = case["gate_failure_rate"], case["trials"]
        odd, any_hit = (1 - (1 - 2 * rate) ** 10) / 2, 1 - (1 - rate) ** 10
        assert case["odd_hits_probability"] == pytest.approx(odd, rel=1e-9)
        assert case["any_hit_probability"] == pytest.approx(any_hit, rel=1e-9)
        assert distance(case, odd) < 4.5
        struck = 1 - case["slices"]["no_hit"] / trials
        assert abs(struck - any_hit) < 4.5 * math.sqrt(any_hit * (1 - any_hit) / trials)
        assert rate < 0.01 or distance(case, any_hit) > 4.5
    page = upsetmc("report", "circuit-buffer-chain.h5", "--format", "html").stdout
    for text in ("an odd number of hits", "at least one hit", "against the gate failure rate",
                 "What became of the faults"):
        assert text in page


def test_conditional_intervals_cover_the_chain_and_meet_the_precision(upsetmc):
    """80% intervals miss in 40 of 200 runs at most, on average; 62 would be a chance in 10,000."""
    rate, latching = 0.01, 0.5
    upsetmc.write("n.bench", "INPUT(n0)\nOUTPUT(n10)\n"
                  + "".join(f"n{i + 1} = BUF(n{i})\n" for i in range(10)))
    cases = upsetmc.json("run", upsetmc.write("s.toml", f"""
        run = {{ engine = "conditional", confidence = 0.8, precision = "0.5%", trials = 1e9 }}
        sweep."run.seed" = {{ from = 1, to = 200 }}
        [circuit]
        netlist = "n.bench"
        latency = 3
        gate_failure_rate = {rate}
        latching_probability = {latching}
        clock = "1 kHz"
        """))["cases"]

    def misses(field, truth):
        return sum(not case[field]["low"] < truth < case[field]["high"] for case in cases)

    sound_cycle = (1 + (1 - 2 * rate * latching) ** 10) / 2
    assert misses("failure_probability", 1 - sound_cycle**3) < 62
    assert misses("fit", -math.log(sound_cycle) * 3.6e15) < 62
    assert misses("failure_probability", 1 - (1 - rate * latching) ** 30) > 190
    for case in cases:
        assert case["failure_probability"]["high"] <= 1.005 * probability(case)
        assert case["trials"] < 2e5


def test_area_share_injects_as_many_faults_as_unit_weights(upsetmc):
    cases = upsetmc.json("run", "example:circuit-weighting", "--trials", "1e4")["cases"]
    for unit, area in zip(cases[0:3] + cases[6:9], cases[3:6] + cases[9:12]):
        assert area["parameters"]["circuit.weighting"] == "area-share"
        assert area["expected_faults_per_slice"] == pytest.approx(unit["expected_faults_per_slice"])


def test_slices_of_different_widths_agree_at_equal_faults(upsetmc):
    cases = upsetmc.json("run", "example:circuit-slice-width")["cases"]
    equal = [probability(case) for case in cases
             if case["expected_faults_per_slice"] == pytest.approx(0.136)]
    same_rate = [probability(case) for case in cases if case["gate_failure_rate"] == 1e-4]
    assert len(equal) == len(same_rate) == 4
    assert max(equal) / min(equal) < 1.25
    assert max(same_rate) / min(same_rate) > 7


def test_break_even_voter_area_gives_the_plain_failure_probability(upsetmc):
    result = upsetmc.json("run", "example:circuit-voter-area")
    (row,) = result["break_even"]
    assert row["low"] < row["voter_area"] < row["high"] < 1.05 * row["low"]
    assert result["cases"][-1]["low_rate_break_even_voter_area"]["estimate"] == pytest.approx(
        row["voter_area"], rel=0.02)
    assert "against the voter area" in upsetmc(
        "report", "circuit-voter-area.h5", "--format", "html").stdout
    for factor in (1, 1.1):
        (case,) = upsetmc.json(
            "run", "example:circuit-voter-area", "--force", "--set", "circuit.tmr=gate",
            "--set", f"circuit.voter_area={factor * row['voter_area']}")["cases"]
        assert (distance(case, row["plain_failure_probability"]) < 6) == (factor == 1)


def test_unit_weights_break_even_where_the_algebra_says(upsetmc):
    """A tripled gate is wrong when its majority, 3p² - 2p³, or its voter is, but not both."""
    rate = 0.1
    majority = 3 * rate**2 - 2 * rate**3
    expected = (rate - majority) / (1 - 2 * majority) / rate
    upsetmc.write("gate.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n")
    study = upsetmc.write("s.toml", f"""
        run.confidence = 0.9999
        circuit = {{ netlist = "gate.bench", latency = 1, gate_failure_rate = {rate} }}
        sweep = {{ "circuit.tmr" = ["none", "gate"], "circuit.voter_area" = [0.7, 0.82] }}""")
    (row,) = upsetmc.json("run", study)["break_even"]
    assert expected - 0.04 < row["low"] < expected < row["high"] < expected + 0.04


def test_any_decomposition_gives_the_same_result_and_the_file_stands_alone(upsetmc, root):
    shutil.copy(root / "tests/models/circuit/designs/cells.lib", upsetmc.folder)
    upsetmc.write("n.blif", ".inputs a b c\n.outputs y\n.gate FF A=n CK=c Y=q\n"
                            ".gate NAND A=a B=q Y=n\n.gate MUX A=a B=n C=b Y=y\n")
    upsetmc.write("v.txt", "00\n01\n11\n10\n11\n" * 9)
    study = upsetmc.write("s.toml", """
        run.trials = 300001
        circuit = { netlist = "n.blif", library = "cells.lib", stimulus = "v.txt", latency = 4 }
        sweep = { "circuit.gate_failure_rate" = [1e-9, 0.01] }""")
    whole = upsetmc.json("run", study, "--threads", 1, "-o", "whole.h5")["cases"]
    assert [case["engine"] for case in whole] == ["conditional", "direct"]
    assert upsetmc.json("run", study, "--threads", 3, "-o", "threads.h5")["cases"] == whole
    assert upsetmc.json("run", study, "-o", "ranks.h5", ranks=2)["cases"] == whole
    assert upsetmc.json("run", study, "-o", "portable.h5",
                        env={"UPSETMC_ISA": "portable"})["cases"] == whole
    upsetmc("run", study, "--trials", 70001, "-o", "longer.h5")
    assert upsetmc.json("run", study, "--resume", "-o", "longer.h5")["cases"] == whole
    for shard in (0, 1):
        upsetmc("run", study, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    for name in ("n.blif", "cells.lib", "v.txt", study):
        (upsetmc.folder / name).unlink()
    upsetmc("merge", "0.h5", "1.h5", "-o", "merged.h5")
    assert upsetmc.json("report", "merged.h5")["cases"] == whole
    upsetmc("validate", "whole.h5", status=2)


def test_exact_gives_the_dose_and_no_simulated_field(upsetmc):
    cases = upsetmc.json("exact", "example:circuit-flux")["cases"]
    # 1,224 transistors of 4 um² under 13 particles /cm²/h, of which 2.2e-5 count.
    assert cases[0]["hit_fit"] == pytest.approx(1224 * 4e-8 * 13e9 * 2.2e-5)
    assert "failure_probability" not in cases[0]


def test_a_fit_of_zero_comes_with_its_bound(upsetmc):
    text = upsetmc("run", "example:circuit-flux", "--trials", 1000, "--set", "circuit.tmr=gate",
                   "--set", "circuit.voter_area=0").stdout
    text = " ".join(text.split())
    assert "< 38" in text and "saw no failure in 1,000 trials" in text


@pytest.mark.parametrize("name, answer", [
    ("vulnerable-cells", "The failure probability of a slice of 20 cycles with 1 fault is 0.6"),
    ("flux", "The failure rate in FIT runs from 3."),
    ("voter-area", "Triplication pays while a voter's area is below 0.3"),
    ("slice-width", "The failure probability of a slice runs from 0.0")])
def test_the_answer_comes_first_with_its_interval_and_fits_a_screen(upsetmc, name, answer):
    text = upsetmc("run", f"example:circuit-{name}", "--trials", "5e4",
                   env={"COLUMNS": "80"}).stdout
    opening = " ".join(text.split("\n\n")[1].split())
    assert opening.startswith(answer) and ("95% interval" in opening or "±" in opening)
    assert len(text.splitlines()) <= 42 and max(map(len, text.splitlines())) <= 80


def test_cell_names_stay_text(upsetmc):
    name = "<script>x</script>"
    upsetmc.write("n.blif", f".inputs a\n.outputs {name}\n.names a {name}\n0 1\n")
    (case,) = upsetmc.json("run", "n.blif", "--set", "circuit.faults=1", "--trials", 100)["cases"]
    assert case["vulnerable_cells"][0]["cell"] == name
    page = upsetmc("report", "n.h5", "--format", "html").stdout
    assert name not in page and "&lt;script&gt;" in page and "Most vulnerable cells" in page


def test_comparison_job_takes_a_folder_and_names_what_it_leaves_out(upsetmc, root):
    folder = upsetmc.folder / 'my "circuits"'
    shutil.copytree(root / "data/circuits", folder)
    (folder / "chain.blif").write_text("not read, as chain.bench is there")
    (folder / "broken.bench").write_text("OUTPUT(y)\n")
    (upsetmc.folder / "out").mkdir()
    options = (folder.name, "out/c", "--trials", 1000, "--format", "json")
    done = job(upsetmc, root, "compare-circuits.sh", *options)
    assert "broken.bench" in done.stderr and "undriven" in done.stderr
    assert [case["cells"] for case in json.loads(done.stdout)["cases"]] == [12] * 11 + [136] * 11
    assert "against faults per slice" in (upsetmc.folder / "out/c.html").read_text()
    assert "--force" in job(upsetmc, root, "compare-circuits.sh", *options, status=2).stderr
    assert sorted(os.listdir(upsetmc.folder / "out")) == ["c.h5", "c.html", "c.toml"]


def test_benchmark_circuits_differ_by_size_more_than_by_sensitivity(upsetmc, root, shared):
    """As in the paper, s5378 stands out at one rate and not at one number of faults."""
    folder = upsetmc.folder / "circuits"
    folder.mkdir()
    for name in ("s1494.bench", "s5378.bench", "s641.bench", "s953.blif"):
        shutil.copy(shared / "netlists" / name, folder)
    done = job(upsetmc, root, "compare-circuits.sh", folder, "c", "--format", "json",
               "--set", "circuit.gate_failure_rate=1e-6")
    assert "23 nets are undriven" in done.stderr
    s1494, s5378, s641 = json.loads(done.stdout)["cases"]
    for smaller in (s1494, s641):
        assert probability(s5378) > 2 * probability(smaller)
        assert 0.7 < s5378["outcomes"]["visible"] / smaller["outcomes"]["visible"] < 1.3
