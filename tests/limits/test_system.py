"""The limits of docs/reference/system.md, and systems of ten times the usual size."""

import math

import pytest

MEMORY = "example:system-router-memory.toml"


def study(capped, works, components, more=""):
    lines = "".join(f"{name} = {{ {keys} }}\n" for name, keys in components.items())
    return capped.write("s.toml", f'[run]\ntrials = 200\nmission = "1000 h"\n[system]\n'
                                  f'works = "{works}"\n[system.components]\n{lines}{more}')


def units(count, more=""):
    return {f"u{i}": f'rate = "{1000 + i} FIT"{more}' for i in range(count)}


def run(capped, path, *args, cpu_seconds=30):
    result = capped.json("run", path, "--force", *args, cpu_seconds=cpu_seconds)
    return result["cases"][0]


def check_against_curve(case):
    # A false alarm in one run of 10,000.
    assert case["ks"]["p_value"] > 1e-4


def check_without_curve(case, words):
    assert case["trials"] > 0 and case["mttf_hours"]["exact"] is None
    assert any(words in note for note in case["notes"]), case["notes"]


@pytest.mark.parametrize("joint", [" and ", " or "])
def test_the_most_variables(capped, joint):
    parts = units(20_000)
    check_against_curve(run(capped, study(capped, joint.join(parts), parts)))


def test_one_variable_more(capped):
    parts = units(20_001)
    check_without_curve(run(capped, study(capped, " and ".join(parts), parts)), "20,000 variables")


def test_too_many_nodes(capped):
    parts = units(10_000)
    case = run(capped, study(capped, f"atleast(5000, {','.join(parts)})", parts))
    check_without_curve(case, "24,000,000 steps")


def test_a_vote_of_a_thousand(capped):
    parts = units(1000)
    check_against_curve(run(capped, study(capped, f"atleast(900, {','.join(parts)})", parts)))


def test_ten_thousand_components_in_pairs_of_spares(capped):
    works = " and ".join(f"spare(u{i}, u{i + 1})" for i in range(0, 10_000, 2))
    check_against_curve(run(capped, study(capped, works, units(10_000, ', dormancy = 0.1'))))


def test_a_thousand_components_in_repaired_pairs(capped):
    works = " and ".join(f"(u{i} or u{i + 1})" for i in range(0, 1000, 2))
    check_against_curve(run(capped, study(capped, works, units(1000, ', repair_time = "8 h"'))))


def test_ten_thousand_spares_in_one_gate(capped):
    parts = units(10_000, ", dormancy = 0.5")
    case = run(capped, study(capped, f"spare({','.join(parts)})", parts))
    check_without_curve(case, "max_states")


def test_a_chain_past_the_highest_state_limit(capped):
    parts = units(200, ', repair_time = "8 h"')
    case = run(capped, study(capped, f"atleast(150, {','.join(parts)})", parts),
               "--set=run.horizon=1000 h", "--set=system.max_states=2e6", cpu_seconds=90)
    check_without_curve(case, "2,000,000 states")


def test_a_large_stiff_chain_that_is_all_repairable(capped):
    parts = units(14, ', repair_time = "8 h"')
    case = run(capped, study(capped, f"atleast(2, {','.join(parts)})", parts),
               "--set=run.horizon=1000 h")
    assert 0 < case["unreliability"]["exact"] < 1e-50


def test_a_hundred_memories(capped):
    parts = {f"m{i}": f'memory = "{MEMORY}", set = ["memory.size={1 + i} GiB"]' for i in range(100)}
    check_against_curve(run(capped, study(capped, f"atleast(98, {','.join(parts)})", parts)))


@pytest.mark.parametrize("gate", ["or", "and", "pand", "wsp"])
def test_a_tree_ten_thousand_gates_deep(capped, gate):
    gates = "".join(f'g{i} {gate} e{i} g{i + 1}; e{i} lambda=1e-6;\n' for i in range(10_000))
    tree = capped.write("deep.dft", f"toplevel g0;\n{gates}g10000 lambda=1e-6;\n")
    assert run(capped, tree, "--trials=100")["trials"] == 100


@pytest.mark.parametrize("count", [1990, 10_000])
def test_a_deep_tree_of_many_spares(capped, count):
    gates = "".join(f'g{i} or s{i} g{i + 1}; s{i} csp a{i} b{i}; a{i} lambda=1e-6; '
                    f'b{i} lambda=1e-6 dorm=0;\n' for i in range(count))
    tree = capped.write("deep.dft", f"toplevel g0;\n{gates}g{count} lambda=1e-6;\n")
    case = run(capped, tree, "--trials=100")
    if count < 2000:
        check_against_curve(case)
    else:
        check_without_curve(case, "2,000,000")


@pytest.mark.parametrize("rate, hours", [(1e-30, 1e30), (1e30, 1e-30)])
def test_the_extreme_rates(capped, rate, hours):
    parts = {name: f'rate = "{rate} /h", repair_time = "{hours} h"' for name in "ab"}
    case = run(capped, study(capped, "a or b", parts))
    check_against_curve(case)
    assert case["mttf_hours"]["exact"] == pytest.approx(2 / rate, rel=1e-9, abs=0)


def test_both_extreme_rates_at_once(capped):
    parts = {name: 'rate = "1e-30 /h", repair_time = "1e-30 h"' for name in "ab"}
    case, = capped.json("exact", study(capped, "a or b", parts), cpu_seconds=10)["cases"]
    assert case["mttf_hours"]["exact"] == pytest.approx(5e89, rel=1e-9)


def test_two_hundred_tested_components_with_availability(capped):
    parts = units(200, ', diagnostic_coverage = 0.9, repair_time = "8 h"')
    works = " and ".join(f"(u{i} or u{i + 1})" for i in range(0, 200, 2))
    case = run(capped, study(capped, works, parts), "--trials=2e4", "--set=run.confidence=0.9999",
               "--set=system.availability=true", "--set=system.test_interval=400 h")
    assert case["unavailability"]["high"] > case["unavailability"]["exact"] > 0


def test_ten_thousand_ageing_components(capped):
    parts = {f"u{i}": f'weibull = {{ shape = 2, scale = "{1000 + i} h" }}' for i in range(10_000)}
    check_against_curve(run(capped, study(capped, f"atleast(9990, {','.join(parts)})", parts)))


def test_the_most_phases(capped):
    parts = {"u0": 'erlang = { phases = 1000, mean = "1000 h" }'}
    case = run(capped, study(capped, "u0", parts))
    check_against_curve(case)
    assert case["mttf_hours"]["exact"] == pytest.approx(1000, rel=1e-6)


def test_a_tested_chain_past_its_limit(capped):
    parts = units(10, ', test_interval = "100 h"')
    case = run(capped, study(capped, " or ".join(parts), parts), "--set=run.horizon=1000 h")
    check_without_curve(case, "too large for its periodic tests")


def open_psa(capped, pairs, depth=0):
    gates = "".join(f'<and><event name="a{i}"/><event name="b{i}"/></and>' for i in range(pairs))
    events = "".join(f'<define-basic-event name="{name}{i}"><float value="0.01"/>'
                     '</define-basic-event>\n' for i in range(pairs) for name in "ab")
    return capped.write("t.xml", f'<opsa-mef><define-gate name="t">{"<or>" * depth}<or>{gates}</or>'
                                 f'{"</or>" * depth}</define-gate>{events}</opsa-mef>')


def test_an_open_psa_tree_of_twenty_thousand_events_and_its_cut_sets(capped):
    case = run(capped, open_psa(capped, 10_000), "--trials=1000", "--set=run.mission=1h",
               "--set=system.max_cut_sets=1e5")
    assert case["unreliability"]["exact"] == pytest.approx(1 - (1 - 1e-4) ** 10_000)
    assert len(case["cut_sets"]) == 10_000


@pytest.mark.parametrize("depth, status", [(195, 0), (196, 2), (1_000_000, 2)])
def test_the_deepest_xml(capped, depth, status):
    done = capped("exact", open_psa(capped, 1, depth), status=status, cpu_seconds=5)
    assert ("200 deep" in done.stderr) == (status == 2)


def test_the_deepest_brackets(capped):
    case = run(capped, study(capped, "(" * 100 + "u0" + ")" * 100, units(1)))
    assert case["unreliability"]["exact"] == pytest.approx(-math.expm1(-1e-3))


def test_the_most_traces(capped):
    case = run(capped, "example:system-satellite", "--trials=1e5", "--traces=1e5")
    assert case["traces"][-1]["trial"] == 99_999


@pytest.mark.parametrize("count, engine", [(16, "table"), (17, "direct")])
def test_the_largest_table(capped, count, engine):
    parts = units(count)
    assert run(capped, study(capped, " and ".join(parts), parts))["engine"] == engine


@pytest.mark.parametrize("change, words", [
    ("system.components.u0.rate=9e-31 /h", "1e-30"),
    ("system.components.u0.rate=2e30 /h", "1e30"),
    ("system.components.u0.repair_time=2e30 h", "1e-30"),
    ("system.works=" + "(" * 101 + "u0" + ")" * 101, "100 levels"),
    ("system.works=" + "(" * 100_000, "100 levels"),
    ("system.max_events=1000000000001", "1,000,000,000,000"),
    ("system.max_states=2000001", "2,000,000"),
    ("run.traces=100001", "100,000"),
], ids=lambda value: value[:30])
def test_past_a_limit_the_system_is_refused(capped, change, words):
    path = study(capped, "u0", units(1))
    assert words in capped("run", path, "--set", change, status=2, cpu_seconds=5).stderr


def test_the_event_budget_ends_the_run(capped):
    path = study(capped, "u0 or u1", units(2, ', repair_time = "1 ms"'))
    assert "horizon" in capped("run", path, status=3, cpu_seconds=30).stderr
