"""[criticality] against the worked example and the tables of Sadi et al."""

import statistics

import pytest
from pytest import approx

RAIL_CAR = "example:criticality-rail-car"
BRAKES = "example:criticality-brakes"
NAMES = "Cr Ps Cs Dp Os Tm Ch Cb En Ex Em Pm Cc".split()
PAIR = """[criticality.components]
A = { time = "3 s", severity = 4 }
B = { time = "1 s", severity = "Very minor" }
"""


def case(upsetmc, study, *changes):
    flags = [word for change in changes for word in ("--set", change)]
    return upsetmc.json("exact", study, *flags)["cases"][0]


def column(rows, key):
    return {row["component"]: row[key] for row in rows}


def printed(*values):
    return dict(zip(NAMES, values, strict=True))


def scenario(name, messages, keys=""):
    rows = ", ".join(f'{{ from = "{a}", to = "{b}", severity = {x} }}' for a, b, x in messages)
    return f"[criticality.scenarios.{name}]\n{keys}\nmessages = [{rows}]\n"


def test_the_worked_example_of_section_3_3(upsetmc):
    se1, se2, se3 = 1.5, 0.7, 2.25
    x = [None, 10, 2, 3, 5, 7, 4, 9, 6, 8, 1]
    path = ["ENV C1", "C1 C2", "C2 C3", "C3 C2", "C2 C3", "C2 C1", "C2 C1", "C1 C2", "C1 C3",
            "C3 ENV"]
    study = upsetmc.write("s.toml", f"""[criticality]
propagation_scale = "none"
components = {{ C1.impact = {se1}, C2.impact = {se2}, C3.impact = {se3} }}
""" + scenario("S", [(*ends.split(), x[i + 1]) for i, ends in enumerate(path)]))
    c13 = se1 * x[9]
    c12 = se1 * x[8] * c13
    c24 = se2 * x[7] * c12
    c23 = se2 * (x[6] + x[7]) * c12
    c22 = se2 * x[5] * c23
    c31 = se3 * x[4] * c22
    c21 = se2 * x[3] * c31
    c11 = se1 * x[2] * c21
    totals = {"C1": c11 + c12 + c13, "C2": c21 + c22 + c23 + c24, "C3": c31}
    assert column(case(upsetmc, study)["ranking"], "propagation") == approx(totals, rel=1e-13)
    looped = case(upsetmc, study, "criticality.scenarios.S.loops=7")
    assert column(looped["ranking"], "criticality")["C2"] == approx(7 * se2 * totals["C2"])


def test_tables_3_and_7(upsetmc):
    found = case(upsetmc, RAIL_CAR)
    assert column(found["components"], "tmio") == approx(
        printed(1.14, .21, .5, 0, 0, .21, 1.07, 0, .14, .14, .21, .21, 0))
    assert column(found["components"], "complexity") == approx(
        printed(2.073, .233, .5074, .005, .004, .2115, 1.084, .002, .144, .1425, .213, .2174, 5e-4))
    # The printed row Tm repeats En's impact and criticality; these are its own.
    assert column(found["ranking"], "impact") == approx(
        printed(18.657, 1.864, 2.0296, .005, .032, 1.269, 10.84, .002, 1.152, 1.2825, 1.917, 1.3044,
                5e-4))
    assert column(found["ranking"], "criticality") == approx(
        printed(76.4937, 18.64, 1.17717e-7, .005, .032, .0021573, 22.764, .002, 7.2576e-9,
                1.7955e-5, .0024921, 8.34816e-6, 5e-4), rel=1e-5, abs=0)
    assert [(row["component"], row["driver"]) for row in found["ranking"][:3]] == [
        ("Cr", "complexity"), ("Ch", "complexity"), ("Ps", "propagation")]
    assert column(found["ranking"], "driver")["Cc"] is None


def test_the_ranking_without_propagation(upsetmc):
    beside = column(case(upsetmc, RAIL_CAR)["ranking"], "rank_without_propagation")
    assert sorted(beside, key=beside.get)[:5] == ["Cr", "Ch", "Cs", "Em", "Ps"]
    alone = case(upsetmc, RAIL_CAR, "criticality.with_propagation=false")
    assert column(alone["ranking"], "rank") == beside


def test_table_5_and_its_rank_correlations(upsetmc):
    found = case(upsetmc, RAIL_CAR)
    assert column(found["validation"], "error_ratio") == approx(
        printed(1, .5, .625, .125, .125, .375, .875, .125, .375, .375, .5, .5, .125))
    assert column(found["validation"], "dynamic_complexity") == approx(
        printed(1, .112, .245, .002, .0019, .102, .523, .001, .069, .069, .103, .105, 2e-4),
        abs=5e-4)

    def ranks(key):
        values = [row[key] for row in found["validation"]]
        return [sum(other < value for other in values) + values.count(value) / 2
                for value in values]

    assert found["rank_correlation"] == approx({
        kind: statistics.correlation(ranks(f"{kind}_complexity"), ranks("error_ratio"))
        for kind in ("dynamic", "static")})


def test_table_8(upsetmc):
    found = case(upsetmc, "example:criticality-refactored")
    rows = found["refactoring"]
    assert column(rows, "time_share_before") == approx(printed(
        .995, .0015, 48e-5, 32e-5, 26e-5, 96e-6, 89e-5, 13e-5, 26e-5, 16e-5, 192e-6, 48e-5, 32e-6),
        rel=0.015)
    assert column(rows, "time_share_after") == approx(printed(
        .899, 51e-5, 48e-5, 16e-5, 35e-5, 13e-5, 89e-5, 32e-6, 22e-5, 16e-5, 96e-6, 64e-5, 32e-6),
        rel=0.021)
    changes = column(rows, "change")
    assert changes["Cr"] == approx((28044 / 31195 + 1.14) / (31045 / 31195 + 1.14) - 1)
    assert {name for name in NAMES if changes[name] > 0} == {"Os", "Tm", "Pm"}


def test_a_refactored_design_keeps_the_earlier_scales(upsetmc):
    upsetmc.write("old.toml", PAIR + 'Gone = { time = "0 s", severity = 1 }\n'
                  + scenario("S", [("A", "B", 8)]))
    study = upsetmc.write("new.toml", '[criticality]\nbefore = "old.toml"\n' + PAIR
                          + scenario("S", [("A", "B", 2)]))
    found = case(upsetmc, study)
    assert column(found["ranking"], "propagation")["A"] == approx(2.5)
    assert found["before"]["change"] == approx(-0.75)
    assert "Removed: Gone." in found["notes"]
    upsetmc.write("old.toml", '[criticality]\nbefore = "new.toml"\n' + PAIR)
    assert "include" in upsetmc("exact", study, status=2).stderr


def test_everything_from_times_and_messages(upsetmc):
    study = upsetmc.write("s.toml", "[criticality]\nthreshold = 1\n" + PAIR
                          + 'C = { state_durations = ["1 s", "3000 ms"], severity = 1 }\n'
                          + scenario("S", [("env", "A", 9), ("A", "B", 2), ("B", "B", 3)],
                                     "probability = 0.75")
                          + scenario("T", [("B", "A", 5)], "probability = 0.25"))
    found = case(upsetmc, study)
    tmio = 0.75 * 0.5 + 0.25
    a, b = (3 / 8 + tmio) * 4, (1 / 8 + tmio) * 2
    from_a, from_b = 0.75 * a * 2 * b * 3, 0.75 * b * 3 + 0.25 * b * 5
    assert column(found["ranking"], "criticality") == approx(
        {"A": a * 10, "B": b * 10 * from_b / from_a, "C": 0.5})
    assert column(found["ranking"], "critical") == {"A": True, "B": True, "C": False}
    assert found["above_threshold"] == 2


@pytest.mark.parametrize("table, key", [
    ("components", "tmio"), ("components", "complexity"), ("components", "impact"),
    ("ranking", "propagation"), ("scenarios", "mio"), ("scenarios", "consequence")])
def test_an_intermediate_may_be_given(upsetmc, table, key):
    computed = case(upsetmc, BRAKES)
    value = next(row[key] for row in computed[table] if row["component"] == "Valve")
    place = f"scenarios.Braking.{key}.Valve" if table == "scenarios" else f"components.Valve.{key}"
    same, halved = (case(upsetmc, BRAKES, f"criticality.{place}={given!r}")["ranking"]
                    for given in (value, value / 2))
    expected = column(computed["ranking"], "criticality")
    assert column(same, "criticality") == approx(expected, rel=1e-12)
    assert column(halved, "criticality")["Valve"] < 0.99 * expected["Valve"]


def test_times_divide_what_the_given_shares_leave(upsetmc):
    study = upsetmc.write("s.toml", PAIR + "C = { time_share = 0.2, severity = 1 }")
    assert column(case(upsetmc, study)["components"], "time_share") == approx(
        {"A": 0.6, "B": 0.2, "C": 0.2})


def test_tables_as_a_spreadsheet_saves_them(upsetmc):
    upsetmc.write("components.csv", "FMEA, March;\n;\nName;Severity\nA;Low\n;\nB;2\n")
    upsetmc.write("states.csv", "Component;State;Duration\nA;idle;0,5 s\nB;on;1 s\nA;on;2,5 s\n")
    upsetmc.write("scenarios.csv", "Name;Probability;Loops\nS;0,75;2\nT;0,25;\n")
    upsetmc.write("messages.csv", "Scenario;From;To;Severity\nS;A;B;minor\nT;B;A;5\nS;B;A;9\n")
    saved = upsetmc.write("saved.toml", "[criticality]\n" + "".join(
        f'{key} = "{key}.csv"\n' for key in ("components", "states", "scenarios", "messages")))
    typed = upsetmc.write("typed.toml", PAIR + scenario(
        "S", [("A", "B", 3), ("B", "A", 9)], "probability = 0.75\nloops = 2"
    ) + scenario("T", [("B", "A", 5)], "probability = 0.25"))
    assert column(case(upsetmc, saved)["ranking"], "criticality") == approx(
        column(case(upsetmc, typed)["ranking"], "criticality"))


def test_a_long_scenario_is_ranked_beyond_the_range_of_a_double(upsetmc):
    upsetmc.write("m.csv", "from,to,severity\n" + "A,B,10\nB,A,10\n" * 5000 + "D,A,1\nC,A,2\n")
    study = upsetmc.write("s.toml", """[criticality]
components = { C.impact = 1, D.impact = 2, B.impact = 10, A.impact = 10 }
scenarios.S.messages = "m.csv"
""")
    found = case(upsetmc, study)
    assert [row["component"] for row in found["ranking"]] == ["A", "B", "D", "C"]
    assert [row["criticality"] for row in found["ranking"]] == approx([100, 1, 0, 0])
    raw = case(upsetmc, study, "criticality.propagation_scale=none")["ranking"][0]
    assert (raw["criticality"], raw["log10_criticality"]) == (None, approx(20001.602, abs=1e-3))


def test_run_stores_the_report_and_a_sweep_varies_a_component(upsetmc):
    upsetmc("run", RAIL_CAR, "-o", "c.h5")
    page = upsetmc("report", "c.h5", "--format", "html").stdout
    assert "with and without propagation" in page and "against measured errors" in page
    study = upsetmc.write(
        "s.toml", PAIR + '[sweep]\n"criticality.components.B.severity" = [1, 10]\n'
        '"criticality.components.A.severity" = ["minor"]')
    assert [one["most_critical"] for one in upsetmc.json("exact", study)["cases"]] == ["A", "B"]


def test_probabilities_that_do_not_sum_to_one_get_a_warning(upsetmc):
    done = upsetmc("exact", BRAKES, "--set", "criticality.scenarios.Skid.probability=0.52")
    assert "sum to 1.5, not 1" in done.stderr
    assert upsetmc("exact", BRAKES).stderr == upsetmc("exact", RAIL_CAR).stderr == ""


@pytest.mark.parametrize("text, message", [
    ('C = { time = "1 s", severity = 11 }', "from 1 to 10"),
    ('C = { time = "1 s", severity = 0 }', "from 1 to 10"),
    ('C = { time = "1 s", severity = "awful" }', "hazardous"),
    ('C = { time = "1 s" }', "no severity"),
    ("C = { severity = 1 }", "no execution time"),
    ('C = { time = "1 s", time_share = 0.1, severity = 1 }', "keep one"),
    ("C = { time_share = 1, severity = 1 }", "already sum to 1"),
    ("C = { impact = 1e101 }", "above 1e100"),
    ("C = { impact = 1, errors = 11, faults = 10 }", "errors"),
    ("Env = { impact = 1 }", "stands for the environment"),
    (scenario("S", [("A", "b", 1)]), '"b" is not a component'),
    (scenario("S", [("A", "B", 12)]), "from 1 to 10"),
    (scenario("S", [("A", "B", 1)], "loops = 1e13"), "loops"),
    (scenario("S", []), "no messages"),
    (scenario("S", [("A", "B", 1)], "weight = 1") + scenario("T", [("A", "B", 1)]), "weight"),
    ("[criticality.scenarios.S]\nmio = { A = 0.5 }", "no message severities"),
    ('[criticality.scenarios.S]\nmessages = [{ from = "A", to = "B", severity = 1 }, '
     '{ from = "B", to = "A" }]', "only some messages"),
])
def test_impossible_input_is_refused_with_its_line(upsetmc, text, message):
    error = upsetmc("exact", upsetmc.write("s.toml", PAIR + text), status=2).stderr
    assert message in error and "s.toml:" in error


def test_the_limit_on_components(upsetmc):
    upsetmc.write("c.csv", "name,impact\n" + "".join(f"c{i},1\n" for i in range(100_001)))
    study = upsetmc.write("s.toml", '[criticality]\ncomponents = "c.csv"')
    assert "100,000" in upsetmc("exact", study, status=2).stderr
