"""[fit] against calculations made here, from the equations."""

import math

import pytest
from pytest import approx

PAPER = "example:fit-hamming-bch"
CROSSOVER = "example:fit-crossover"
DEVICE = """[fit]
base_rate = "10 FIT"
reference_temperature = "55 C"
activation_energy = "0.7 eV"
thermal_resistance = "40 K/W"
logic_elements = 8000
"""
CODECS = """[fit.implementations]
Hamming = { elements = 45, power = "571.78 mW" }
BCH = { elements = 65, power = "599.05 mW" }
"""
MISSION = 15 * 8760
WORDS = 4 * 2**20


def arrhenius(junction_celsius):
    return math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / (junction_celsius + 273.15)))


def logic_fit(name, ambient, baseline=0.0, powered=True):
    elements, watts = {"Hamming": (45, 0.57178), "BCH": (65, 0.59905)}[name]
    return 10 * arrhenius(ambient + 40 * (watts - baseline) * powered) * elements / 8000


def memory_fit(name, rate=1e-12, words=WORDS):
    """Swept daily: too many wrong bits at the end of a day. Bits that flip back are negligible."""
    bits, corrects = {"Hamming": (39, 1), "BCH": (44, 2)}[name]
    wrong = rate * 24
    return words * math.comb(bits, corrects + 1) * wrong ** (corrects + 1) / 24 * 1e9


def case(upsetmc, study, *changes):
    flags = [word for change in changes for word in ("--set", change)]
    return upsetmc.json("exact", study, *flags)["cases"][0]


def protecting(upsetmc, path):
    text = upsetmc("example", "fit-crossover").stdout
    return upsetmc.write("s.toml", text.replace("example:fit-memory.toml", path))


def test_every_step_of_the_assessment_over_the_range(upsetmc):
    rows = case(upsetmc, PAPER)["temperatures"]
    assert (rows[0]["ambient_celsius"], rows[-1]["ambient_celsius"]) == (-40, 125)
    for row in rows:
        name, ambient = row["implementation"], row["ambient_celsius"]
        assert row["rank"] == {"Hamming": 1, "BCH": 2}[name]
        junction = ambient + {"Hamming": 22.8712, "BCH": 23.962}[name]
        assert row["junction_celsius"] == approx(junction)
        assert row["arrhenius_factor"] == approx(arrhenius(junction), rel=1e-9)
        assert row["effective_fit"] == approx(10 * arrhenius(junction), rel=1e-9)
        assert row["total_fit"] == approx(logic_fit(name, ambient), rel=1e-9)
    ratios = {row["ambient_celsius"]: row["ratio"] for row in rows if row["rank"] == 2}
    assert [round(ratios[ambient], 3) for ambient in (-40, 25, 125)] == [1.653, 1.574, 1.518]


def test_run_stores_the_plots_and_marks_what_is_assumed(upsetmc):
    assert "Assumed, not measured: base_rate" in upsetmc("run", PAPER, "-o", "fit.h5").stdout
    page = upsetmc("report", "fit.h5", "--format", "html").stdout
    assert "FIT against temperature" in page and "FIT ratio against temperature" in page


def test_baseline_reference_and_selection(upsetmc):
    found = case(upsetmc, PAPER, "fit.baseline_power=250 mW", "fit.relative_to=BCH",
                 "fit.select=BCH", "run.mission=1 year")
    hamming, bch = (logic_fit(name, 25, baseline=0.25) for name in ("Hamming", "BCH"))
    assert (found["best"], found["implementation"]) == ("Hamming", "BCH")
    assert found["ranking"][0]["ratio"] == approx(hamming / bch)
    assert found["mttf_hours"]["exact"] == approx(1e9 / bch)
    assert found["unreliability"]["exact"] * 1e9 == approx(bch * 8760)


def test_the_ranking_can_change_with_temperature(upsetmc):
    study = upsetmc.write("s.toml", DEVICE + """
ambient_range = { from = "-40 C", to = "125 C", points = 2 }
implementations = [{ name = "small", elements = 50, power = "0.4 W" },
                   { name = "cool", elements = 100, power = "0.2 W" }]""")
    found = case(upsetmc, study)
    assert [row["implementation"] for row in found["temperatures"]][::2] == ["cool", "small"]
    assert (found["best"], found["ambient_celsius"]) == ("small", 125)


def test_a_profile_weights_rates_and_not_temperatures(upsetmc):
    found = case(upsetmc, "example:fit-profile")
    driven = {-40: 400, 25: 1600, 60: 5200, 100: 700, 125: 100}
    failures = [hours * logic_fit("Hamming", ambient) for ambient, hours in driven.items()]
    failures.append(123400 * logic_fit("Hamming", 20, powered=False))
    assert found["total_fit"] == approx(sum(failures) / MISSION, rel=1e-9)
    assert [row["failure_share"] for row in found["profile"]] == approx(
        [part / sum(failures) for part in failures])


def test_tables_as_a_spreadsheet_saves_them(upsetmc):
    upsetmc.write("codecs.csv", "Codecs;;\n\nName;Elements;Power\n"
                                "Hamming;45;571,78 mW\n;;\nBCH;65;599,05 mW\n")
    upsetmc.write("profile.csv", "Ambient;Share\n-40 °C;0,25\n85,5 °C;75%\n")
    study = upsetmc.write(
        "s.toml", DEVICE + 'implementations = "codecs.csv"\nprofile = "profile.csv"')
    assert case(upsetmc, study)["ranking"][1]["total_fit"] == approx(
        logic_fit("BCH", -40) / 4 + logic_fit("BCH", 85.5) * 3 / 4)


def test_a_sweep_has_a_case_for_each_point_and_a_plot(upsetmc):
    study = upsetmc.write("s.toml", DEVICE + CODECS + '[sweep]\n"fit.ambient" = ["0 C", "99 C"]')
    assert [one["total_fit"] for one in upsetmc.json("exact", study)["cases"]] == approx(
        [logic_fit("Hamming", 0), logic_fit("Hamming", 99)])
    assert "FIT against fit.ambient" in upsetmc("exact", study, "--format", "html").stdout


def test_solve_finds_the_ambient_temperature_that_just_meets_a_target(upsetmc):
    years = 1e9 / logic_fit("BCH", 71.5) / 8760
    done = upsetmc("solve", PAPER, "--set", "fit.select=BCH", "--for", "fit.ambient",
                   "--target", f"mttf >= {years} years")
    assert "71.5 °C" in done.stdout


def test_the_memory_is_added_and_can_reverse_the_ranking(upsetmc):
    assert case(upsetmc, CROSSOVER)["best"] == "Hamming"
    found = case(upsetmc, CROSSOVER, "fit.upset_rate=3e-10 /bit/h", "fit.memory_size=32 MiB")
    assert found["best"] == "BCH"
    for row in found["ranking"]:
        name = row["implementation"]
        assert row["memory_fit"] == approx(memory_fit(name, 3e-10, 2 * WORDS), rel=1e-5)
        assert row["total_fit"] == approx(row["memory_fit"] + logic_fit(name, 85))
    assert found["mttf_hours"]["exact"] == approx(1e9 / found["total_fit"])
    assert found["unreliability"]["exact"] == approx(
        -math.expm1(-found["total_fit"] * MISSION / 1e9))


@pytest.mark.parametrize("start", [1e-12, 1e-8, 1e-4])
def test_the_crossover_in_upset_rate_is_found_from_either_side(upsetmc, start):
    found = case(upsetmc, CROSSOVER, f"fit.upset_rate={start} /bit/h")["crossover"]
    rate = found["upset_rate_per_bit_hour"]
    assert (found["costlier"], found["cheaper"]) == ("BCH", "Hamming")
    assert found["upset_rate_factor"] == approx(rate / start)
    assert memory_fit("Hamming", rate) - memory_fit("BCH", rate) == approx(
        logic_fit("BCH", 85) - logic_fit("Hamming", 85), rel=1e-5)


def test_the_crossover_in_size_is_the_first_word_at_which_the_ranking_turns(upsetmc):
    rate = "fit.upset_rate=1e-8 /bit/h"
    bits = int(case(upsetmc, CROSSOVER, rate)["crossover"]["size_bits"])
    gap = logic_fit("BCH", 85) - logic_fit("Hamming", 85)
    assert bits / 32 == approx(gap / memory_fit("Hamming", 1e-8, 1), abs=1)
    assert [case(upsetmc, CROSSOVER, rate, f"fit.memory_size={size} bits")["best"]
            for size in (bits - 32, bits)] == ["Hamming", "BCH"]
    assert case(upsetmc, CROSSOVER, "fit.upset_rate=1e-5 /bit/h")["crossover"]["size_bits"] == 32


@pytest.mark.parametrize("keys, unsought", [
    ('words = 4194304\ncross_section = "1e-13 cm2/bit"\nflux = "10 /cm2/h"', None),
    ('upset_rate = "1e-12 /bit/h"\nregions = [{ size = "8 MiB" }, { words = 2097152 }]', None),
    ('upset_rate = "1e-12 /bit/h"\nregions = { "a.b" = { size = "16 MiB" } }', None),
    ('size = "16 MiB"\npatrol = false\n'
     'profile = [{ duration = "1 h", upset_rate = "0.5e-12 /bit/h" }, '
     '{ duration = "1 h", upset_rate = "1.5e-12 /bit/h" }]', None),
    ('upset_rate = "1e-12 /bit/h"\nregions = "regions.csv"', "size_factor"),
    ('upset_rate = "1e-12 /bit/h"\n'
     'regions = [{ size = "8 MiB" }, { size = "8 MiB", radiation = "r.toml" }]',
     "upset_rate_factor"),
    ('size = "16 MiB"\nupset_rate = "1e-12 /bit/h"\nprofile = "rates.csv"', "upset_rate_factor"),
])
def test_one_memory_written_in_several_ways_has_one_crossover(upsetmc, keys, unsought):
    # The flux in New York is 0.9995 of its nominal value.
    upsetmc.write("r.toml", 'radiation.neutrons.reference_rate = "1000.5157 FIT/Mbit"')
    upsetmc.write("regions.csv", "size\n16 MiB\n")
    upsetmc.write("rates.csv", "duration,factor,upset_rate\n1 h,1,\n1 h,,1e-12 /bit/h\n")
    upsetmc.write("m.toml", '[memory]\ndata_bits = 32\ncheck_bits = 7\n'
                  'scrubbing = "deterministic"\nscrub_interval = "1 day"\n' + keys)
    found = case(upsetmc, protecting(upsetmc, "m.toml"))
    expected = case(upsetmc, CROSSOVER)["crossover"]
    for key in ("upset_rate_factor", "size_factor"):
        assert found["crossover"][key] == (None if key == unsought else approx(expected[key]))
    assert any("not sought" in note for note in found["notes"]) == bool(unsought)


def test_costlier_logic_with_the_same_code_never_overtakes(upsetmc):
    found = case(upsetmc, CROSSOVER, "fit.implementations.BCH.set=memory.corrects=1")
    assert found["crossover"]["upset_rate_factor"] is None
    assert found["crossover"]["size_bits"] is None
    assert any("does not overtake" in note for note in found["notes"])


def test_a_memory_that_is_certain_to_fail(upsetmc):
    found = case(upsetmc, CROSSOVER, "fit.upset_rate=1e-6 /bit/h")
    assert [row["implementation"] for row in found["ranking"]] == ["BCH", "Hamming"]
    # 4,194,304 words of 39 bits each fail within a day's scrub interval if two bits flip.
    upsets = 1e-6 * 24
    per_hour = 4194304 * (39 * 38 / 2) * upsets ** 2 / 24
    assert found["ranking"][1]["memory_fit"] == pytest.approx(per_hour * 1e9, rel=2e-3)
    assert "all but certain to fail" in " ".join(found["notes"])


def test_the_answer_names_the_best_its_rate_and_the_mission(upsetmc):
    assert upsetmc.json("exact", CROSSOVER)["answer"] == (
        "Hamming has the lowest failure rate, 1.746 FIT at 85 °C; that of BCH is 53.5% higher. "
        "The unreliability of Hamming at 15 years is 0.0002293.")


@pytest.mark.parametrize("change, message", [
    ("fit.ambient=-274 C", "absolute zero"),
    ("fit.reference_temperature=0 K", "reference_temperature"),
    ("fit.implementations.BCH.elements=8001", "elements"),
    ("fit.baseline_power=580 mW", "below baseline_power"),
    ("fit.activation_energy=700 eV", "outside 1e-200 to 1e200 FIT"),
    ("fit.select=bhc", "name Hamming"),
    ("fit.assumed=base_fit", "base_rate"),
    ('fit.profile=[{ ambient = "20 C", share = 1 }]', "a profile is given too"),
    ('fit.ambient_range={ from = "0 C", to = "9 C", points = 1001 }', "from 1 to 1000"),
    ("fit.implementations.BCH.memory=example:fit-memory.toml", "add mission"),
    ("fit.implementations.BCH.set=memory.corrects=2", "no memory to change"),
])
def test_impossible_input_is_refused(upsetmc, change, message):
    assert message in upsetmc("exact", PAPER, "--set", change, status=2).stderr


def test_only_a_memory_can_be_protected(upsetmc):
    def refusal(path):
        return upsetmc("exact", protecting(upsetmc, path), status=2).stderr

    assert "name a [memory] study" in refusal("example:fit-profile.toml")
    assert "include" in refusal("s.toml")


@pytest.mark.parametrize("most, columns, cells", [
    (1000, "", ""), (16, ",memory", ",example:fit-memory.toml")])
def test_limits_on_implementations(upsetmc, most, columns, cells):
    study = upsetmc.write(
        "s.toml", DEVICE + 'ambient = "25 C"\nimplementations = "i.csv"\n[run]\nmission = "1 h"')
    for count, status in ((most, 0), (most + 1, 2)):
        rows = "".join(f"i{i},5,1 W{cells}\n" for i in range(count))
        upsetmc.write("i.csv", f"name,elements,power{columns}\n{rows}")
        done = upsetmc("exact", study, status=status)
    assert str(most) in done.stderr


@pytest.mark.parametrize("keys, message", [
    ('profile = [{ ambient = "20 C", share = 0.9 }]\n', "sum to 0.9"),
    ('ambient = "85 K"\n', "check the units"),
    ('ambient = "85 C"\nupset_rate = "1 FIT/Mbit"\n', "fit.upset_rate"),
])
def test_doubtful_input_gets_a_warning(upsetmc, keys, message):
    assert message in upsetmc("exact", upsetmc.write("s.toml", DEVICE + keys + CODECS)).stderr


def test_a_rate_that_the_memory_does_not_use_gets_a_warning(upsetmc):
    memory = upsetmc.write("m.toml", upsetmc("example", "fit-memory").stdout.replace(
        'upset_rate = "1000 FIT/Mbit"',
        'profile = [{ duration = "1 h", upset_rate = "1000 FIT/Mbit" }]'))
    study = protecting(upsetmc, memory)
    assert not upsetmc("exact", study).stderr
    done = upsetmc("exact", study, "--set", "fit.upset_rate=1 FIT/Mbit")
    assert "fit.upset_rate has no effect" in done.stderr


def test_a_horizon_beside_the_mission_gets_a_warning(upsetmc):
    done = upsetmc("exact", CROSSOVER, "--set", "run.horizon=20 years")
    assert "run.horizon has no effect" in done.stderr


def test_a_target_may_give_a_reliability_at_a_time_of_its_own(upsetmc):
    def limit(target):
        return upsetmc.json("solve", CROSSOVER, "--for", "fit.ambient", "--target", target,
                            "--set", "run.mission=10 years")["cases"][0]["value"]

    assert limit("reliability >= 99.99% at 10 years") == approx(limit("unreliability <= 1e-4"))
