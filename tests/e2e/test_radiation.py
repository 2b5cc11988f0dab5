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
