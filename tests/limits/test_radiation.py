"""The limits of docs/reference/radiation.md."""

import math

import pytest

STUDY = """[radiation]
bits = 1e6
[radiation.ions]
spectrum = "spectrum.csv"
beam = "runs.csv"
depth = "1 um"
"""


def study(capped, rows=50, runs=10):
    lets = (0.01 * 1e4 ** (row / (rows - 1)) for row in range(rows))
    capped.write("spectrum.csv", "LET (MeV cm2/mg),Flux (/cm2/s)\n"
                 + "".join(f"{let!r},{1e-3 / let ** 2!r}\n" for let in lets))
    lets = (2 + 80 * run / runs for run in range(runs))
    capped.write("runs.csv", "LET (MeV cm2/mg),Fluence (/cm2),Upsets\n" + "".join(
        f"{let!r},1e7,{round(-1e5 * math.expm1((1 - let) / 20))}\n" for let in lets))
    return capped.write("s.toml", STUDY)


def test_the_most_rows_and_runs_give_the_rate_of_a_few(capped):
    few, = capped.json("exact", study(capped))["cases"]
    most, = capped.json("run", study(capped, 100_000, 1000), cpu_seconds=60)["cases"]
    assert most["upsets_per_bit_day"]["total"] == pytest.approx(
        few["upsets_per_bit_day"]["total"], rel=2e-3)
    assert most["check"]["p_value"] > 1e-4


@pytest.mark.parametrize("depth", ["1.1 nm", "990 um"])
def test_the_flattest_and_the_tallest_box(capped, depth):
    side = {"1.1 nm": "1e4 um2/bit", "990 um": "0.01 um2/bit"}[depth]
    curve = f'{{ onset = 0, width = "20 MeV cm2/mg", shape = 3, saturation = "{side}" }}'
    case, = capped.json("run", study(capped), "--set", "radiation.ions.beam=unset",
                        "--set", f"radiation.ions.weibull={curve}",
                        "--set", f"radiation.ions.depth={depth}", cpu_seconds=20)["cases"]
    assert case["check"]["p_value"] > 1e-4


def test_a_thousand_depths(capped):
    sweep = 'sweep.radiation.ions.depth={ from = "0.1 um", to = "10 um", points = 1000 }'
    curve = '{ onset = 0, width = "20 MeV cm2/mg", shape = 3, saturation = "1 um2/bit" }'
    found = capped.json("exact", study(capped), "--set", "radiation.ions.beam=unset",
                        "--set", f"radiation.ions.weibull={curve}", "--set", sweep, gib=1)
    assert len(found["cases"]) == 1000


@pytest.mark.parametrize("arguments, words", [([100_001], "limit of 100,000 rows"),
                                              ([50, 1001], "limit of 1,000 runs")])
def test_past_a_limit_the_study_is_refused(capped, arguments, words):
    assert words in capped("exact", study(capped, *arguments), status=2, cpu_seconds=10).stderr
