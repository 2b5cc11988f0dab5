"""The campaign's part for [radiation], whose trials are no lifetimes.

Simulated ions are checked against the integral for random boxes and spectra, and the interval of
a beam fit against the rate of the curve that its synthetic runs were drawn from.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

from headline import Row
from judge import FALSE_ALARM, Interval, coverage, normal_p_value, uniformity
from model import spread
from program import Case, Program

HEADINGS = ["Radiation", "Models", "Covered", "Twins rejected"]
# Beyond this, the integral's own error could show in a family of many models.
MOST_TRIALS = 200_000
BITS = 10 ** 6


@dataclass
class Curve:
    onset: float
    width: float
    shape: float
    saturation: float

    def at(self, let: float) -> float:
        excess = max(let - self.onset, 0) / self.width
        return -self.saturation * math.expm1(-math.pow(excess, self.shape))

    def key(self) -> str:
        return (f'radiation.ions.weibull={{ onset = "{self.onset!r} MeV cm2/mg", '
                f'width = "{self.width!r} MeV cm2/mg", shape = {self.shape!r}, '
                f'saturation = "{self.saturation!r} cm2/bit" }}')


@dataclass
class BeamTest:
    name: str
    lets: list[float]
    saturated_count: float  # The upsets that a run at saturation expects.
    fluence_error: float = 0  # The standard deviation of the logarithm.


USUAL_LETS = [0.9, 1.8, 3.3, 5.7, 10, 16, 20, 32, 45, 62, 85]
BEAM_TESTS = [BeamTest("fit, 300 upsets a run", USUAL_LETS, 300),
              BeamTest("fit, 20 upsets a run", USUAL_LETS, 20),
              BeamTest("fit, fluences 15% off", USUAL_LETS, 3000, 0.15),
              BeamTest("fit, short of saturation", [0.9, 1.8, 3.3, 4.5, 5.7, 7.5, 10, 12], 1000),
              BeamTest("fit, nothing near the onset", [10, 16, 20, 32, 45, 62, 85], 300)]


def write_study(program: Program, spectrum: str) -> None:
    (program.folder / "ions.toml").write_text(
        f'[radiation]\nbits = {BITS}\nions = {{ spectrum = "{spectrum}", depth = "1 um" }}\n')


def spectrum_csv(rng: random.Random) -> str:
    """A broken power law."""
    lets = [0.01, *sorted(spread(rng, 0.02, 90) for _ in range(rng.randint(1, 12))), 100]
    flux, rows = 10.0, []
    for let, last in zip(lets, [lets[0], *lets]):
        flux *= (let / last) ** -rng.uniform(0.5, 5)
        rows.append(f"{let!r},{flux!r}\n")
    return "LET (MeV cm2/mg),Integral flux (/cm2/s)\n" + "".join(rows)


def sigmas_of(case: Case) -> float:
    rate = case["ion_upsets_per_bit_day"]
    return float((rate["estimate"] - rate["exact"]) / rate["std_error"])


def simulation_row(program: Program, seed: int, models: int, trials: int) -> Row:
    write_study(program, "true.csv")
    intervals, twins_rejected = [], 0
    for index in range(models):
        rng = random.Random(f"{seed} ions {index}")
        curve = Curve(rng.choice([0, spread(rng, 0.1, 30)]), spread(rng, 0.5, 100),
                      spread(rng, 0.4, 5), spread(rng, 1e-11, 1e-4))
        (program.folder / "true.csv").write_text(spectrum_csv(rng))
        (case,) = program.cases("run", "ions.toml", "--threads", "1", "--force", overrides=[
            curve.key(), f"run.trials={trials}", f"run.seed={rng.getrandbits(48)}"])
        rate = case["ion_upsets_per_bit_day"]
        intervals.append(Interval(rate["low"] <= rate["exact"] <= rate["high"], sigmas_of(case)))
        curve.saturation *= 1 + 12 * rate["std_error"] / rate["exact"]
        (twin,) = program.cases("validate", "ions.h5", overrides=[curve.key()])
        twins_rejected += twin["check"]["rejected"]

    sigmas = [interval.sigmas for interval in intervals]
    tests = {"p-values are not uniform": uniformity([normal_p_value(z) for z in sigmas]),
             "intervals do not cover as stated": coverage(intervals),
             "estimates lean one way": normal_p_value(sum(sigmas) / math.sqrt(models)),
             "worst model is too far off": min(map(normal_p_value, sigmas)) * models}
    objections = [f"the {what} (p = {p:.2g})" for what, p in tests.items() if p < FALSE_ALARM]
    if 2 * twins_rejected < models:
        objections.append("the wrong twins passed")
    covered = sum(interval.covers for interval in intervals)
    return Row(["simulated ions", str(models), str(covered), str(twins_rejected)], objections)


def poisson(rng: random.Random, mean: float) -> int:
    """The events of a unit-rate process up to `mean`."""
    count, time = 0, rng.expovariate(1)
    while time < mean:
        count, time = count + 1, time + rng.expovariate(1)
    return count


def fit_row(program: Program, test: BeamTest, seed: int, models: int) -> Row:
    """The twin is a tenth of the true rate."""
    write_study(program, "example:radiation/ion-spectrum.csv")
    intervals, twins_rejected = [], 0
    for index in range(models):
        rng = random.Random(f"{seed} {test.name} {index}")
        curve = Curve(rng.uniform(0.5, 2.5), spread(rng, 10, 30), rng.uniform(0.9, 2),
                      spread(rng, 1e-9, 1e-6))
        fluence = test.saturated_count / curve.saturation / BITS
        means = [fluence * BITS * curve.at(let) * rng.lognormvariate(0, test.fluence_error)
                 for let in test.lets]
        (program.folder / "runs.csv").write_text(
            "LET (MeV cm2/mg),Fluence (/cm2),Upsets\n" + "".join(
                f"{let},{fluence!r},{poisson(rng, mean)}\n" for let, mean in zip(test.lets, means)))
        truth, fitted = (
            program.cases("exact", "ions.toml", overrides=[key])[0]["upsets_per_bit_day"]
            for key in (curve.key(), "radiation.ions.beam=runs.csv"))
        low, high = float(fitted["low"]), float(fitted["high"])
        intervals.append(Interval(low <= truth["total"] <= high, 0))
        twins_rejected += not low <= truth["total"] / 10 <= high

    covered = sum(interval.covers for interval in intervals)
    objections = []
    # An interval that is widened for scatter covers more often than it states.
    if covered < 0.95 * models and (p_value := coverage(intervals)) < FALSE_ALARM:
        objections.append(f"only {covered} of {models} intervals cover (p = {p_value:.2g})")
    if 2 * twins_rejected < models:
        objections.append("the intervals allow a tenth of the true rate")
    return Row([test.name, str(models), str(covered), str(twins_rejected)], objections)


def radiation_rows(program: Program, seed: int, models: int, trials: int) -> Iterator[Row]:
    yield simulation_row(program, seed, models, min(trials, MOST_TRIALS))
    for test in BEAM_TESTS:
        yield fit_row(program, test, seed, models)
