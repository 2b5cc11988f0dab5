"""The opening answer, the cautions below it, failure rates in FIT, and run.target."""

import math

import pytest
from studies import MEMORY, SWEEP, one_error

YEAR = 8760
PART = '[system]\nworks = "a"\ncomponents.a.rate = "1000 FIT"\n'
# Its Markov chain may not be built, so it has no exact curve.
UNSOLVED = """
[run]
trials = 1e4
mission = "1000 h"
[system]
works = "a or b"
max_states = 2
components.a = { rate = "1e-3 /h", repair_time = "100 h" }
components.b = { rate = "1e-3 /h", repair_time = "100 h" }
"""
HEAVY_TAIL = """toplevel "T";
"T" or "Slow" "G";
"G" and "P" "Fast";
"P" prob=%s;
"Fast" lambda=1e-3;
"Slow" lambda=1e-12;
"""
MAY_NEVER_FAIL = 'toplevel "T";\n"T" pand "A" "B";\n"A" lambda=1;\n"B" lambda=1e-7;\n'


def only_case(upsetmc, command, text, *more, name="s.toml"):
    force = ["--force"] if command == "run" else []
    [case] = upsetmc.json(command, upsetmc.write(name, text), *more, *force)["cases"]
    return case


@pytest.mark.parametrize("mission", [[], ["--set", "run.mission=100 years"]])
def test_a_constant_rate_comes_back_in_fit(upsetmc, mission):
    # A false alarm once in a million.
    rate = only_case(upsetmc, "run", PART, "--trials", "1e5", "--set", "run.confidence=0.999999",
                     *mission)["failure_rate_fit"]
    assert rate["exact"] == pytest.approx(1000, rel=1e-9)
    assert 950 < rate["low"] < 1000 < rate["high"] < 1050
    assert (rate["high"] - rate["low"]) / rate["std_error"] == pytest.approx(2 * 4.89, rel=0.01)


def test_with_no_survivor_the_rate_has_only_a_lower_bound(upsetmc):
    rate = only_case(upsetmc, "run", PART, "--trials", "1000", "--set",
                     "run.mission=3e7 h")["failure_rate_fit"]
    assert (rate["estimate"], rate["high"]) == (None, None)
    assert rate["low"] == pytest.approx(-math.log(1 - 0.05 ** 0.001) / 3e7 * 1e9)


def test_the_answer_has_its_time_in_the_users_unit_and_its_interval(upsetmc):
    result = upsetmc.json("run", upsetmc.write("s.toml", UNSOLVED))
    assert "unreliability at 1000 h is 0." in result["answer"]
    assert result["answer"].count("(95% interval: ") == 2
    assert result["cases"][0]["cautions"] == []


def test_an_estimate_from_few_failures_says_so(upsetmc):
    case = only_case(upsetmc, "run", UNSOLVED, "--set", "run.mission=35 h")
    count = case["mission_failures"]
    assert 0 < count < 30 and count == round(case["unreliability"]["estimate"] * 1e4)
    [caution] = case["cautions"]
    assert f"only {count} failure" in caution and caution in case["notes"]
    text = upsetmc("report", "s.h5").stdout
    assert text.index("unreliability at 35 h") < text.index("Caution") < text.index("Unreliability")
    [caution] = only_case(upsetmc, "run", UNSOLVED, "--set", "run.mission=1 s")["cautions"]
    assert "saw no failure in 10,000 trials" in caution


@pytest.mark.parametrize("tree, words", [
    (HEAVY_TAIL % 0.999999999, "Go by the exact 83.33 days"),
    (HEAVY_TAIL % 0.9999, "too rare"),
    (MAY_NEVER_FAIL, "the true MTTF is infinite")])
def test_a_mean_that_hangs_on_rare_long_lives_says_so(upsetmc, tree, words):
    [caution] = only_case(upsetmc, "run", tree, "--trials", "1e5", name="s.dft")["cautions"]
    assert words in caution


def test_ordinary_lifetimes_get_no_caution(upsetmc):
    # A false alarm about once in 1,000.
    study = PART + '[sweep]\n"run.trials" = [100, 300, 1000, 1e4, 1e5]\n"run.seed" = [1, 2, 3, 4]'
    cases = upsetmc.json("run", upsetmc.write("s.toml", study), "--alpha", "1e-4")["cases"]
    assert [case["cautions"] for case in cases] == [[]] * 20


def test_exact_with_no_curve_says_what_to_do(upsetmc):
    answer = upsetmc.json("exact", upsetmc.write("s.toml", UNSOLVED))["answer"]
    assert answer.startswith("There is no exact curve") and "`upsetmc run`" in answer


@pytest.mark.parametrize("target, verdict", [
    ("fit <= 1001", "met"), ("FIT <= 999 FIT", "missed"), ("fit <= 1.001e-6 /h", "met"),
    ("mtbf >= 999999 h", "met"), ("MTTF = 1000001 h", "missed"),
    ("P(fail) <= 0.873%", "met"), ("unreliability <= 0.872%", "missed"),
    ("reliability >= 99.9% at 1000 h", "met"), ("reliability >= 99.9% at 1001 h", "missed")])
def test_an_exact_value_decides_a_target(upsetmc, target, verdict):
    result = upsetmc.json("exact", upsetmc.write("s.toml", PART), "--set", "run.mission=1 year",
                          "--set", f"run.target={target}")
    assert result["cases"][0]["target"] == verdict
    assert f" is {verdict}" in result["answer"].split(". ")[0]


@pytest.mark.parametrize("time", ["", " at 500 h"])
def test_a_simulation_decides_a_target_only_by_its_whole_interval(upsetmc, time):
    def judged(bound, *more):
        return only_case(upsetmc, "run", UNSOLVED, "--set", "run.confidence=0.9999", "--set",
                         f"run.target=unreliability <= {bound}{time}", *more)

    value = judged(0.5)["target_value"]
    # A false alarm once in 10,000.
    truth = judged(0.5, "--set", "system.max_states=100")["target_value"]["exact"]
    assert value["exact"] is None and value["low"] < truth < value["high"] < 1.4 * truth
    bounds = [value["low"] * 0.999, value["estimate"], value["high"] * 1.001]
    assert [judged(bound)["target"] for bound in bounds] == ["missed", "undecided", "met"]


def test_a_sweep_says_which_cases_meet_the_target(upsetmc):
    result = upsetmc.json("exact", upsetmc.write("s.toml", SWEEP), "--set", "run.target=mttf>=10y")
    assert [case["target"] for case in result["cases"]] == ["met"] * 3 + ["missed"] * 2 + ["met"]
    assert "is met in 4 of the 6 cases and missed in 2." in result["answer"]
    assert result["cases"][0]["parameter_values"] == {"memory.size": {"value": 2**20, "unit": "B"}}


@pytest.mark.parametrize("target, cause", [
    ("unreliability <= 1e-4", "needs a time"), ("mtff >= 1 h", "use "), ("fit", "compares nothing"),
    ("mttf >= 1 h at 1 h", "takes no time"), ("fit <= 10 years", "not a rate")])
def test_a_bad_target_is_refused_at_its_line(upsetmc, target, cause):
    study = upsetmc.write("s.toml", f'[run]\ntarget = "{target}"\n{PART}')
    error = one_error(upsetmc("exact", study, status=2))
    assert "s.toml:2: run.target: " in error and cause in error


def test_solve_takes_a_target_in_fit_or_from_the_study(upsetmc):
    study = upsetmc.write("s.toml", MEMORY)
    question = ["solve", study, "--for", "memory.upset_rate"]
    [case] = upsetmc.json(*question, "--set", "run.target=fit <= 10")["cases"]
    assert case["unreliability"]["exact"] == pytest.approx(-math.expm1(-1e-8 * YEAR), rel=1e-8)
    assert "--target" in one_error(upsetmc(*question, status=2))
