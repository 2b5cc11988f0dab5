"""Open-PSA fault trees against their published answers, and against SCRAM where it is installed."""

import csv
import math
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

SCRAM_MODELS = Path("/usr/share/scram/input")
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="scram is not installed")


def exact(upsetmc, path, hours, *more):
    return upsetmc.json("exact", path, "--set", f"run.mission={hours}h", *more)["cases"][0]


def scram(path, hours, *more):
    done = subprocess.run(["scram", "--bdd", "--probability", "true", "--ccf", "true",
                           "--mission-time", str(hours), *more, path],
                          capture_output=True, check=True)
    return ElementTree.fromstring(done.stdout).find("results")


def test_every_aralia_tree_to_six_digits(upsetmc, shared):
    with open(shared / "open-psa" / "expected.csv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    assert len(rows) > 10
    for row in rows:
        case = exact(upsetmc, shared / "open-psa" / row["file"], 1, "--set=system.max_cut_sets=0")
        assert float(f"{case['unreliability']['exact']:.6g}") == float(row["top_probability"]), row


@needs_scram
@pytest.mark.parametrize("name", ["chinese", "isp9605", "das9601"])
def test_cut_sets_and_importance_are_scrams(upsetmc, shared, name):
    path = shared / "open-psa" / f"{name}.xml"
    theirs = scram(path, 1, "--importance", "true")
    ours = exact(upsetmc, path, 1, "--set=system.max_cut_sets=1e4")
    products = {frozenset(event.get("name") for event in product)
                for product in theirs.iter("product")}
    assert {frozenset(row["events"].split(", ")) for row in ours["cut_sets"]} == products
    assert ours["cut_set_count"] == len(products)
    small = exact(upsetmc, path, 1, "--set=system.max_cut_sets=1e4",
                  "--set=system.max_cut_set_order=4")
    assert len(small["cut_sets"]) == sum(len(product) <= 4 for product in products)
    if name == "das9601":
        return  # Under a negation SCRAM's importance has the wrong sign, as its own reruns show.
    components = {row["name"]: row for row in ours["components"]}
    events = theirs.find("importance")
    assert len(events) > 20
    for event in events:
        for key, factor in [("birnbaum", "MIF"), ("fussell_vesely", "CIF"),
                            ("risk_achievement_worth", "RAW"), ("risk_reduction_worth", "RRW")]:
            assert components[event.get("name")][key] == pytest.approx(
                float(event.get(factor)), rel=1e-5), (event.get("name"), key)


@needs_scram
@pytest.mark.parametrize("name, field", [
    ("HIPPS/HIPPS.xml", "unavailability_at_mission"),
    ("TwoTrain/common_cause.xml", "unreliability"),
    ("ThreeMotor/three_motor.xml", "unreliability"),
    ("Lift/lift.xml", "unreliability"),
])
def test_the_models_that_scram_ships(upsetmc, name, field):
    expected = float(scram(SCRAM_MODELS / name, 5000).find("sum-of-products").get("probability"))
    assert exact(upsetmc, SCRAM_MODELS / name, 5000)[field]["exact"] == pytest.approx(
        expected, rel=1e-5)


def test_the_example_by_its_own_arithmetic(upsetmc):
    pump, grid = -math.expm1(-0.012), -math.expm1(-0.0024)
    train = 1 - (1 - pump) * (1 - 0.9 * 3e-3)
    works = (1 - 1e-5) * (1 - 0.03 * grid) * (1 - 0.1 * 3e-3) * (1 - train ** 2)
    case, = upsetmc.json("exact", "example:system-cooling")["cases"]
    assert case["unreliability"]["exact"] == pytest.approx(1 - works, rel=1e-9)
    assert [row["events"] for row in case["cut_sets"][:2]] == ["Valves", "PumpA, PumpB"]


def test_the_summary_says_which_probability_it_gives(upsetmc):
    tree = upsetmc("example", "system-cooling.xml").stdout.replace(
        '<basic-event name="Diesel"/>', '<not><basic-event name="PumpA"/></not>')
    text = " ".join(upsetmc("exact", upsetmc.write("t.xml", tree), "--set=run.mission=1h")
                    .stdout.split())
    assert "the top event holds at 1 h" in text and "has occurred by then" in text
    assert "for its first occurrence" in " ".join(upsetmc("exact", "t.xml").stdout.split())


def glm(start, repair):
    return (f'<GLM><float value="{start}"/><float value="1e-3"/><float value="{repair}"/>'
            "<system-mission-time/></GLM>")


def tree_of_two(upsetmc, gate, events):
    return upsetmc.write("two.xml", f"""<opsa-mef><define-fault-tree name="F">
<define-gate name="top"><{gate}><basic-event name="a"/><basic-event name="b"/></{gate}>
</define-gate>{events}</define-fault-tree></opsa-mef>""")


def test_beta_divides_the_probability_of_an_event_that_may_be_failed_at_the_start(upsetmc):
    path = tree_of_two(upsetmc, "and", f"""<define-CCF-group name="g" model="beta-factor">
<members><basic-event name="a"/><basic-event name="b"/></members>
<distribution>{glm(0.3, 0)}</distribution><factor level="2"><float value="0.2"/></factor>
</define-CCF-group>""")
    # SCRAM's value.
    assert exact(upsetmc, path, 1000)["unreliability"]["exact"] == pytest.approx(0.448925, rel=1e-5)


def test_importance_is_to_the_top_event_holding(upsetmc):
    path = tree_of_two(upsetmc, "or", f"""<define-basic-event name="a">{glm(0, 1)}
</define-basic-event><define-basic-event name="b"><float value="0.05"/></define-basic-event>""")
    b, a = exact(upsetmc, path, 1000)["components"]
    # SCRAM's values.
    assert a["fussell_vesely"] == pytest.approx(0.0186, rel=2e-3)
    assert b["fussell_vesely"] == pytest.approx(0.980, rel=1e-3)
    assert b["birnbaum"] == pytest.approx(0.999, rel=1e-4)


def test_the_study_may_change_an_event(upsetmc):
    path = tree_of_two(upsetmc, "and", f"""<define-basic-event name="a">{glm(0, 0)}
</define-basic-event><define-basic-event name="b"><float value="0.05"/></define-basic-event>""")
    case = exact(upsetmc, path, 1000, "--set=system.components.a.rate=2e-3 /h",
                 "--set=system.components.b.probability=0.5")
    assert case["unreliability"]["exact"] == pytest.approx(-0.5 * math.expm1(-2))
