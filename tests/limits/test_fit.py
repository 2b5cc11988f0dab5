"""The limits of docs/reference/fit.md."""

import pytest

DEVICE = """[run]
mission = "15 years"
[fit]
base_rate = "10 FIT"
reference_temperature = "55 C"
activation_energy = "0.7 eV"
thermal_resistance = "40 K/W"
logic_elements = 8000
"""


def study(capped, count, temperatures='ambient = "85 C"', memories=False):
    memory = ', memory = "example:fit-memory.toml", set = ["memory.corrects={}"]'
    rows = "".join(f'c{i} = {{ elements = {i + 1}, power = "0.5 W"'
                   f'{memory.format(i) if memories else ""} }}\n' for i in range(count))
    return capped.write("s.toml", f"{DEVICE}{temperatures}\n[fit.implementations]\n{rows}")


def ambient_range(points):
    return f'ambient_range = {{ from = "-40 C", to = "125 C", points = {points} }}'


def test_the_most_implementations_over_the_most_temperatures(capped):
    path = study(capped, 1000, ambient_range(1000))
    done = capped("exact", path, "--format=csv", "--table=temperatures", cpu_seconds=30)
    assert done.stdout.count("\n") == 1_000_001


def test_the_most_memories(capped):
    case, = capped.json("exact", study(capped, 16, memories=True), cpu_seconds=30)["cases"]
    assert len(case["crossovers"]) == 16 * 15 // 2


def test_a_year_of_hourly_temperatures(capped):
    rows = "".join(f"{hour % 100} C,1 h\n" for hour in range(8760))
    capped.write("year.csv", f"ambient,duration\n{rows}")
    path = study(capped, 100, 'profile = "year.csv"')
    case, = capped.json("exact", path, cpu_seconds=10)["cases"]
    assert sum(row["failure_share"] for row in case["profile"]) == pytest.approx(1)


@pytest.mark.parametrize("arguments, words", [
    ([1001], "1 to 1000"),
    ([2, ambient_range(1001)], "1 to 1000"),
    ([17, 'ambient = "85 C"', True], "more than 16"),
    ([2, 'profile = [{ ambient = "1 K", share = 1, powered = false }]'], "1e-200"),
])
def test_past_a_limit_the_assessment_is_refused(capped, arguments, words):
    assert words in capped("exact", study(capped, *arguments), status=2, cpu_seconds=5).stderr
