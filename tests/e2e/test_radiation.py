"""[radiation] through the whole program, and against CREME96's own files and rates."""

import pytest

ORBIT = "example:radiation-orbit"


def case(upsetmc, study, *changes, command="exact"):
    flags = [word for change in changes for word in ("--set", change)]
    return upsetmc.json(command, study, *flags)["cases"][0]


def weibull(onset, width, shape, saturation, unit="MeV cm2/mg"):
    return (f'{{ onset = "{onset} {unit}", width = "{width} {unit}", shape = {shape}, '
            f'saturation = "{saturation}" }}')


def ion_study(upsetmc, spectrum, curve):
    return upsetmc.write(
        "s.toml", f'[radiation.ions]\nspectrum = "{spectrum}"\ndepth = "1 um"\n{curve}\n')


@pytest.mark.parametrize("curve, creme", [(weibull(0.5, 30, 1, "2000 um2/bit"), 8.69132e-5),
                                          (weibull(10, 120, 1.5, "5000 um2/bit"), 2.19981e-6)])
def test_ions_match_creme96(upsetmc, shared, curve, creme):
    study = ion_study(upsetmc, shared / "radiation/q800a90i100Z2.DLT", f"weibull = {curve}")
    found = case(upsetmc, study, command="run")
    assert found["upsets_per_bit_day"]["ions"] == pytest.approx(creme, rel=0.01)
    assert found["ion_upsets_per_bit_day"]["estimate"] == pytest.approx(creme, rel=0.02)


@pytest.mark.parametrize("ending", ["LET", "DLT"])
def test_direct_ionisation_by_protons_is_pointed_out(upsetmc, shared, ending):
    study = ion_study(upsetmc, shared / f"radiation/q800a90i100.{ending}",
                      f"weibull = {weibull(0.5, 30, 1, '2000 um2/bit')}")
    found = case(upsetmc, study)
    assert round(found["upsets_per_bit_day"]["ions"] / 8.69132e-5) == 19
    assert "direct ionisation by protons dominates" in " ".join(found["notes"])


def test_protons_match_creme96(upsetmc, shared):
    study = upsetmc.write("s.toml", f"""[radiation.protons]
spectrum = "{shared}/radiation/q800a90i100.TFX"
weibull = {weibull(30, 10, 1, "1e-11 cm2/bit", "MeV")}""")
    assert case(upsetmc, study)["upsets_per_bit_day"]["protons"] == pytest.approx(9.55271e-5, 1e-3)


def test_published_runs_give_the_known_fit(upsetmc, shared):
    study = ion_study(upsetmc, shared / "radiation/q800a90i100Z2.DLT",
                      f'beam = "{shared}/radiation/beam-runs.csv"\nbeam_bits = 1')
    fit, = case(upsetmc, study)["fits"]
    keys = ["onset", "width", "shape", "saturation_cm2_per_bit", "deviance", "degrees_of_freedom"]
    assert [fit[key] for key in keys] == pytest.approx([2.730, 1.965, 0.962, 4.999e-6, 120.5, 4],
                                                       rel=1e-3)


def test_the_sources_add_up_for_a_bit_and_for_the_device(upsetmc):
    found = case(upsetmc, ORBIT)
    bit, device = found["upsets_per_bit_day"], found["upsets_per_device_day"]
    assert bit["total"] == pytest.approx(bit["ions"] + bit["protons"]) and bit["neutrons"] is None
    assert bit["low"] < bit["total"] < bit["high"]
    assert device["total"] == pytest.approx(4194304 * bit["total"])
    assert found["device_fit"] == pytest.approx(device["total"] / 24 * 1e9)


@pytest.mark.parametrize("target, doubtful", [
    ("upset_rate <= 6.7e-8", True), ("fit <= 1.15e7", True), ("upset_rate <= 8e-8", False)])
def test_a_target_within_the_interval_gets_a_caution(upsetmc, target, doubtful):
    cautions = case(upsetmc, ORBIT, f"run.target={target}")["cautions"]
    assert any("target lies within" in caution for caution in cautions) == doubtful


def test_ranks_give_the_same_bits_and_a_wrong_depth_is_rejected(upsetmc):
    alone = upsetmc.json("run", ORBIT, "--trials", "3e5", "--threads", "1", "-o", "a.h5")["cases"]
    assert alone == upsetmc.json("run", ORBIT, "--trials", "3e5", "-o", "b.h5", ranks=2)["cases"]
    upsetmc("validate", "a.h5", "--alpha", "1e-4")
    upsetmc("validate", "a.h5", "--set", "radiation.ions.depth=1.2 um", status=1)


def test_the_page_plots_the_runs_the_spectrum_and_the_causes(upsetmc):
    page = upsetmc("exact", ORBIT, "--format", "html").stdout
    for title in ("Cross-section for ions", "Spectrum of protons", "Which LETs cause the upsets"):
        assert title in page


MEMORY = """[run]
mission = "5 years"
[memory]
words = 100000
data_bits = 32
code = "secded"
radiation = "part.toml"
scrubbing = "deterministic"
scrub_interval = "1 h"
"""


def test_a_memory_takes_the_rate_its_uncertainty_and_its_cautions(upsetmc):
    upsetmc.write("part.toml", upsetmc("example", "radiation-orbit").stdout)
    rate = case(upsetmc, "part.toml")["upsets_per_bit_day"]
    study = upsetmc.write("m.toml", MEMORY)
    found = case(upsetmc, study, "uncertainty.samples=400")
    # A word fails when 2 of its 39 bits flip within one hour.
    pairs = 100000 * (39 * 38 / 2) * (rate["total"] / 24) ** 2 * 5 * 8760
    assert found["unreliability"]["exact"] == pytest.approx(pairs, rel=1e-3)
    assert found["uncertainty"]["p95"]["estimate"] == pytest.approx(
        pairs * (rate["high"] / rate["total"]) ** (2 * 1.645 / 1.960), rel=0.02)

    upsetmc.write("part.toml", 'radiation.neutrons = { reference_rate = "1 FIT/Mbit", '
                  'altitude = "15 km" }')
    assert "Above 12 km" in upsetmc("exact", study).stderr


def inline_part(upsetmc, name, counts, bits=1000):
    """Runs at equal fluence, with `counts` as the upsets by LET."""
    upsetmc.write("ions.csv", upsetmc("example", "radiation/ion-spectrum.csv").stdout)
    runs = ", ".join(f'{{ let = "{let} MeV cm2/mg", fluence = "1e7 /cm2", upsets = {upsets} }}'
                     for let, upsets in counts.items())
    return upsetmc.write(name, f'[radiation]\nbits = {bits}\n[radiation.ions]\n'
                         f'spectrum = "ions.csv"\ndepth = "1 um"\nbeam = [{runs}]\n')


FALLING = {3: 100, 10: 5000, 30: 20000, 60: 9000}
SPARSE = {1: 0, 2: 0, 3: 1, 6: 2, 10: 4, 20: 7, 40: 8, 60: 9}


@pytest.mark.parametrize("counts, scatters", [
    (FALLING, True), ({1: 0, 3: 100, 10: 5000, 30: 12000, 60: 9000}, True),
    ({10: 5000, 30: 12000, 60: 9000}, True), ({3: 100, 10: 5000, 30: 9050, 60: 9000}, False)])
def test_four_runs_that_no_curve_fits_widen_the_interval(upsetmc, counts, scatters):
    found = case(upsetmc, inline_part(upsetmc, "part.toml", counts))
    rate, cautions = found["upsets_per_bit_day"], " ".join(found["cautions"])
    assert found["fits"][0]["degrees_of_freedom"] == int(scatters)
    assert ("so the interval is widened" in cautions) == scatters
    assert ("too few to test" in cautions) != scatters
    assert (float(rate["high"]) > 3 * rate["total"]) == scatters


@pytest.mark.parametrize("counts", [FALLING, SPARSE, {3: 100, 10: 5000, 30: 9000}])
def test_a_memory_says_that_it_takes_a_fitted_rate_as_certain(upsetmc, counts):
    answer = upsetmc.json("exact", inline_part(upsetmc, "part.toml", counts))["answer"]
    interval = answer[answer.index("(95%"):answer.index(")")]
    warnings = " ".join(upsetmc("exact", upsetmc.write("m.toml", MEMORY)).stderr.split())
    assert interval in warnings and "take it as certain" in warnings
    assert "The runs with ions" in warnings and "the interval" not in warnings.lower()
    assert "one bit" not in warnings


def test_a_memory_warns_of_a_device_of_one_bit(upsetmc):
    upsetmc.write("part.toml",
                  'radiation = { bits = 1, neutrons = { reference_rate = "1 FIT/device" } }')
    warnings = upsetmc("exact", upsetmc.write("m.toml", MEMORY)).stderr
    assert "The device has one bit" in warnings and "fitted" not in warnings


def test_the_inline_runs_of_two_parts_are_two_uncertain_inputs(upsetmc):
    for name in ("a.toml", "b.toml"):
        inline_part(upsetmc, name, SPARSE)

    def inputs(second):
        study = upsetmc.write("m.toml", MEMORY.replace("words = 100000\n", "").replace(
            'radiation = "part.toml"', 'regions.a = { words = 1000, radiation = "a.toml" }\n'
            f'regions.b = {{ words = 1000, radiation = "{second}" }}'))
        table = upsetmc("exact", study, "--set", "uncertainty.samples=100", "--format", "csv",
                        "--table", "samples").stdout
        return table.splitlines()[0].count("the fit to")

    assert (inputs("b.toml"), inputs("a.toml")) == (2, 1)


def test_a_fit_has_the_same_draws_from_any_folder(upsetmc):
    inline_part(upsetmc, "part.toml", SPARSE)
    study = upsetmc.write("m.toml", MEMORY)
    for beam in ("inline", "in a file"):
        if beam == "in a file":
            upsetmc.write("runs.csv", upsetmc("example", "radiation/ion-runs.csv").stdout)
            ions = (upsetmc.folder / "part.toml").read_text().split("beam = ")[0]
            upsetmc.write("part.toml", ions + 'beam = "runs.csv"')
        near, far = (case(upsetmc, path, "uncertainty.samples=100")["uncertainty"]
                     for path in (study, upsetmc.folder / study))
        assert near == far, beam


@pytest.mark.parametrize("flux", ["Integral flux (/cm2/s)", "Flux (/cm2/s/(MeV cm2/mg))"])
def test_rows_of_zeros_do_not_hide_a_wrong_unit_of_let(upsetmc, flux):
    study = ion_study(upsetmc, "ions.csv", f"weibull = {weibull(0.5, 30, 1, '2000 um2/bit')}")
    rows = f",{flux}\n0.1,1e-2\n1,1e-3\n30,1e-7\n1000,0\n"
    upsetmc.write("ions.csv", "LET (MeV cm2/g)" + rows)
    assert "ends at only 0.03 " in upsetmc("exact", study, status=2).stderr
