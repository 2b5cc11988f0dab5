"""[uncertainty], against laws whose results are known in closed form."""

import csv
import io
import math

import numpy as np
import pytest
from scipy import stats
from studies import one_error, stored_cases

# The MTTF is 2 / (words * n * (n - 1) * rate^2 * interval), to first order.
MEMORY = """[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
scrubbing = "deterministic"
scrub_interval = "1 min"
[uncertainty]
"memory.upset_rate" = { lognormal = { median = "1e-7 /bit/day", error_factor = 3 } }
"""
MEDIAN_MTTF = 2 / (2**25 * 39 * 38 * (1e-7 / 24) ** 2 / 60)
SIGMA = 2 * math.log(3) / stats.norm.ppf(0.95)
PAIR = """[run]
trials = 2e4
mission = "1000 h"
target = "unreliability <= 0.1"
[system]
works = "a or b"
components.a = { rate = "1e-3 /h", repair_time = "100 h" }
components.b = { rate = "1e-3 /h", repair_time = "100 h" }
[uncertainty]
samples = 20
system.components.a.rate = { log_uniform = { from = "1e-4 /h", to = "1e-2 /h" } }
"""
UNSOLVED = ["--set", "system.max_states=2"]


def samples(upsetmc, *command):
    rows = list(csv.DictReader(io.StringIO(upsetmc(*command, "--table", "samples").stdout)))
    return {key: np.array([float(row[key] or "nan") for row in rows])
            for key in rows[0] if key != "case"}


def test_a_lognormal_rate_gives_a_lognormal_mttf(upsetmc):
    target = f"run.target=mttf >= {MEDIAN_MTTF / 3} h"
    result = upsetmc.json("exact", upsetmc.write("s.toml", MEMORY), "--set", target)
    [case] = result["cases"]
    assert case["mttf_hours"]["exact"] == pytest.approx(MEDIAN_MTTF, rel=1e-6)
    spread = case["uncertainty"]
    assert (spread["samples"], spread["simulated_samples"]) == (1000, 0)
    # With one input, each percentile and the chance are within one stratum of the truth.
    for name, factor in {"p5": 1 / 9, "p50": 1, "p95": 9}.items():
        assert spread[name]["estimate"] == pytest.approx(MEDIAN_MTTF * factor, rel=0.015)
    chance = stats.norm.cdf(math.log(3) / SIGMA)
    assert spread["target_probability"]["estimate"] == pytest.approx(chance, abs=0.001)
    mean = spread["mean"]
    assert MEDIAN_MTTF * 1.5 < mean["low"] < MEDIAN_MTTF * math.exp(SIGMA**2 / 2) < mean["high"]
    assert "chance of meeting the target is 79." in result["answer"]


def test_each_input_fills_every_stratum_whatever_the_others(upsetmc):
    study = upsetmc.write("s.toml", MEMORY + """samples = 200
"memory.scrub_interval" = { uniform = { from = "50 s", to = "1.5 min" } }
"memory.check_bits" = { uniform = { from = 7, to = 8 } }""")
    drawn = samples(upsetmc, "exact", study)
    rates, hours = drawn["memory.upset_rate (/bit/h)"], drawn["memory.scrub_interval (h)"]
    for quantiles in ((hours * 3600 - 50) / 40, stats.norm.cdf(np.log(rates * 24e7) * 2 / SIGMA)):
        assert sorted(np.floor(quantiles * 200)) == list(range(200))
    bits = 32 + drawn["memory.check_bits"]
    assert sum(bits == 39) == sum(bits == 40) == 100
    assert drawn["result"] == pytest.approx(
        2 / (2**25 * bits * (bits - 1) * rates**2 * hours), rel=1e-5)
    # Independent inputs: a false alarm twice in 100,000.
    assert abs(stats.spearmanr(rates, hours)[0]) < 0.3

    inputs = upsetmc.json("exact", study)["cases"][0]["uncertain_inputs"]
    assert inputs[0]["input"] == "memory.upset_rate"
    assert inputs[0]["rank_correlation"]["estimate"] == pytest.approx(
        stats.spearmanr(rates, drawn["result"])[0])
    alone = ["exact", upsetmc.write("t.toml", MEMORY + "samples = 200")]
    assert list(samples(upsetmc, *alone)["memory.upset_rate (/bit/h)"]) == list(rates)
    reseeded = samples(upsetmc, *alone, "--set", "run.seed=2")
    assert list(reseeded["memory.upset_rate (/bit/h)"]) != list(rates)


def test_a_law_with_no_median_centres_on_each_swept_value(upsetmc):
    study = MEMORY.replace('median = "1e-7 /bit/day", ', "") + """samples = 100
[sweep]
"memory.upset_rate" = ["1e-7 /bit/day", "1e-6 /bit/day"]"""
    low, high = upsetmc.json("exact", upsetmc.write("s.toml", study))["cases"]
    assert low["uncertainty"]["p50"]["estimate"] == pytest.approx(MEDIAN_MTTF, rel=0.04)
    assert low["uncertainty"]["mean"]["estimate"] == pytest.approx(
        100 * high["uncertainty"]["mean"]["estimate"], rel=1e-5)


def test_samples_with_no_curve_are_simulated(upsetmc):
    study = upsetmc.write("s.toml", PAIR)
    exact = samples(upsetmc, "exact", study)["result"]
    [case] = upsetmc.json("run", study, *UNSOLVED)["cases"]
    assert case["uncertainty"]["simulated_samples"] == 20
    simulated = samples(upsetmc, "report", "s.h5")["result"]

    def misfit(truth):
        return sum((simulated - truth) ** 2 / (truth * (1 - truth) / 2e4))

    # A false alarm once in 10,000.
    assert misfit(exact) < stats.chi2.isf(1e-4, 20) < misfit(exact * 1.1)
    [case] = upsetmc.json("exact", study, *UNSOLVED)["cases"]
    assert case["uncertainty"]["mean"]["estimate"] is None
    assert "upsetmc run" in case["cautions"][0]


def test_samples_with_a_curve_take_no_trials_and_leave_the_nominal_ones_alone(upsetmc):
    study = upsetmc.write("s.toml", PAIR)
    [case] = upsetmc.json("run", study)["cases"]
    assert case["uncertainty"] == upsetmc.json("exact", study)["cases"][0]["uncertainty"]
    upsetmc("run", study, "--set", "uncertainty=unset", "-o", "plain.h5")
    assert stored_cases(upsetmc.folder / "s.h5") == stored_cases(upsetmc.folder / "plain.h5")


def test_ranks_shards_and_resuming_give_the_same_result(upsetmc):
    run = ["run", upsetmc.write("s.toml", PAIR), *UNSOLVED, "--trials", 4000,
           "--set", 'sweep.system.components.b.rate=["1e-3 /h", "2e-3 /h"]']
    whole = upsetmc.json(*run)["cases"]
    assert len(whole) == 2
    assert upsetmc.json(*run, "-o", "ranks.h5", ranks=2)["cases"] == whole
    shards = [upsetmc.json(*run, "--shard", f"{i}/2", "-o", f"{i}.h5") for i in range(2)]
    assert all(shard["partial"] for shard in shards)
    assert upsetmc.json("merge", "0.h5", "1.h5", "-o", "merged.h5")["cases"] == whole
    upsetmc(*run[:4], "--trials", 1000, *run[6:], "-o", "grown.h5")
    assert upsetmc.json(*run, "-o", "grown.h5", "--resume")["cases"] == whole
    wider = "uncertainty.system.components.a.rate.log_uniform.to=1 /h"
    assert "log_uniform.to" in one_error(upsetmc(*run, "--resume", "--set", wider, status=2))


def test_noise_of_the_trials_is_not_passed_off_as_uncertainty(upsetmc):
    [case] = upsetmc.json("run", upsetmc.write("s.toml", PAIR), *UNSOLVED, "--trials", 100, "--set",
                          "run.mission=1 h", "--set", "run.target=unreliability <= 1e-4")["cases"]
    assert any("too few trials" in caution for caution in case["cautions"])
    spread = case["uncertainty"]
    assert spread["target_probability"]["low"] == 0 and spread["p50"]["high"] > 1e-2
    assert spread["p95"]["estimate"] is None


def test_a_key_of_an_included_study_may_be_uncertain(upsetmc):
    law = 'uncertainty.system.fit.ambient={ uniform = { from = "60 C", to = "80 C" } }'
    drawn = samples(upsetmc, "exact", "example:system-router", "--set", law, "--set",
                    "uncertainty.samples=10")
    [case] = upsetmc.json("exact", "example:system-router", "--set",
                          f"system.fit.ambient={drawn['system.fit.ambient (K)'][0]} K")["cases"]
    assert drawn["result"][0] == pytest.approx(case["unreliability"]["exact"], rel=1e-8)


@pytest.mark.parametrize("line, cause", [
    ('"system.components.a.coverage" = { lognormal = { median = 0.9, error_factor = 2 } }',
     "the law gives 1."),
    ('"system.components.a.rat" = { uniform = { from = "1 /h", to = "2 /h" } }', "unknown key"),
    ('"system.components.b.rate" = { uniform = { from = "1 h", to = "2 h" } }', "not a rate"),
    ('"system.components.b.rate" = { uniform = { from = "2 /h", to = "1 /h" } }', "below `from`"),
    ('"system.components.b.rate" = { lognormal = { error_factor = 0.5 } }', "below 1"),
    ('"system.components.b.rate" = { normal = { mean = 1 } }', "lognormal"),
    ('"system.components.c.rate" = { lognormal = { error_factor = 2 } }', "no median"),
    ('"run.seed" = { uniform = { from = 1, to = 9 } }', "not a key of the model"),
    ('measure = "mttf"', "run.target")])
def test_a_bad_law_is_refused_at_its_line(upsetmc, line, cause):
    error = one_error(upsetmc("exact", upsetmc.write("s.toml", PAIR + line), status=2))
    assert "s.toml:12: " in error and "uncertainty." in error and cause in error


def test_a_nominal_value_far_from_its_law_is_pointed_out(upsetmc):
    study = ["exact", upsetmc.write("s.toml", MEMORY + "samples = 100"), "--set"]
    for rate, cautions in (("3e-7", 0), ("1e-5", 1)):
        [case] = upsetmc.json(*study, f"memory.upset_rate={rate} /bit/day")["cases"]
        assert sum("outside its law" in caution for caution in case["cautions"]) == cautions


def test_a_table_with_nothing_uncertain_is_refused(upsetmc):
    study = upsetmc.write("s.toml", PAIR[:PAIR.index("samples")])
    assert "nothing in the study is uncertain" in one_error(upsetmc("exact", study, status=2))


def test_a_spread_of_no_width_is_given_as_one_value(upsetmc):
    study = upsetmc.write("t.toml", """
[memory]
size = "1 MiB"
data_bits = 64
code = "secded"
upset_rate = "1e-7 /bit/day"
scrubbing = "deterministic"
scrub_interval = "1 h"
[uncertainty]
samples = 10
memory.upset_rate = { lognormal = { error_factor = 1 } }
""")
    assert "the MTTF stays at" in upsetmc.json("exact", study)["answer"]


def test_a_percentile_that_is_only_a_bound_starts_no_range(upsetmc):
    law = "uncertainty.dram.permanent_fit.bank={lognormal={median=10,error_factor=3}}"
    answer = upsetmc.json("run", "example:dram-codes", "--set", "dram.ecc=chipkill", "--trials",
                          1000, "--set", "uncertainty.samples=20", "--set", law)["answer"]
    assert "its 95th percentile is" in answer and "from below" not in answer
