"""The limits of docs/reference/criticality.md."""

import pytest

STUDY = """[criticality]
components = "components.csv"
scenarios.S.messages = "messages.csv"
"""
PAIR = """[criticality]
components = { A = { time = "1 s", severity = 9 }, B = { impact = 1e100 } }
scenarios.S = { loops = 1e12, messages = [{ from = "B", to = "A", severity = 9, repeats = 1e12 }] }
"""


def write_ring(capped, components, messages):
    capped.write("components.csv", "name,time (ms),severity\n" + "".join(
        f"C{i},{1 + i % 97},{1 + i % 10}\n" for i in range(components)))
    capped.write("messages.csv", "from,to,severity\n" + "".join(
        f"C{i % components},C{(i + 1) % components},{1 + i % 7}\n" for i in range(messages)))
    return capped.write("s.toml", STUDY)


def test_components_and_messages(capped):
    study = write_ring(capped, 100_000, 333_333)
    (case,) = capped.json("exact", study, gib=2)["cases"]
    assert len({row["rank"] for row in case["ranking"]}) == 100_000
    assert len(capped("exact", study, "--format", "html", gib=2).stdout) < 5e6
    study = write_ring(capped, 100_001, 1)
    assert "100,000 components" in capped("exact", study, status=2, cpu_seconds=5).stderr


@pytest.mark.parametrize("form", [
    '[criticality.components.C{0}]\ntime = "1 s"\nseverity = 5\n',
    'criticality.components.C{0}.impact = {0}\n',
    '[[criticality.components]]\nname = "C{0}"\nimpact = {0}\n'])
def test_components_in_the_study_itself(capped, form):
    study = capped.write("s.toml", "".join(form.format(i) for i in range(100_000)))
    assert len(capped.json("exact", study, cpu_seconds=20)["cases"][0]["ranking"]) == 100_000


def test_loops_repeats_and_given_values(capped):
    (case,) = capped.json("exact", capped.write("s.toml", PAIR))["cases"]
    assert case["criticality"] == pytest.approx(1e101)
    for old, new in (("loops = 1e12", "loops = 1.1e12"), ("repeats = 1e12", "repeats = 1.1e12"),
                     ("1e100", "1.1e100")):
        capped("exact", capped.write("s.toml", PAIR.replace(old, new)), status=2, cpu_seconds=2)
