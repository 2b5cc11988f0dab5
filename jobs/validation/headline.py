"""The second part of the campaign: the headline cases, with enough trials to show a small bias."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from judge import FALSE_ALARM, normal_p_value, objections
from program import Program, result_of


@dataclass
class Row:
    cells: list[str]
    objections: list[str]


HEADINGS = ["Case", "Generator", "Quantity", "Simulated", "Exact or reference",
            "Standard errors off", "KS p", "Twin's KS p"]

MEMORY_RATES = {"memory.upset_rate": (1e-5, "/bit/day")}
RCPU_RATES = {"rcpu.hardware_rate": (1e-6, "/h"), "rcpu.software_rate": (1e-6, "/h"),
              "rcpu.diagnostics_rate": (1e-8, "/h")}
# The name, the built-in study, what picks the case, and the rates that its twin changes.
WITH_CURVES = [
    *((f"128 MiB, {policy}", "memory-sizes", ["memory.size=128 MiB", f"memory.scrubbing={policy}"],
       MEMORY_RATES) for policy in ("probabilistic", "deterministic", "mixed")),
    ("St1", "rcpu-structures", ["rcpu.structures=St1"], RCPU_RATES)]
# The reference figures of docs/methods/dram.md, with their standard errors.
DRAM = [("SEC-DED", ["dram.ecc=secded"], 0.036088, 3e-7),
        ("Chipkill, 3 h scrub", ["dram.ecc=chipkill"], 3.595e-4, 0.005e-4),
        ("Chipkill, no scrub", ["dram.ecc=chipkill", "dram.scrub_interval=none"],
         4.736e-4, 0.006e-4)]


def twin_excess(trials: int) -> float:
    return 10 / math.sqrt(trials)


def headline_rows(program: Program, seed: int, trials: int, threads: int) -> Iterator[Row]:
    for generator in ("xoshiro", "boost"):
        for row in generator_rows(program, seed, trials, threads, generator):
            yield Row([row.cells[0], generator, *row.cells[1:]],
                      [f"{generator}: {objection}" for objection in row.objections])


def generator_rows(program: Program, seed: int, trials: int, threads: int,
                   generator: str) -> Iterator[Row]:
    def run(index: int, study: str, overrides: list[str]) -> dict[str, dict[str, float]]:
        # Cases that shared a seed would share their random numbers.
        return program.cases("run", f"example:{study}", "-o", f"headline-{index}.h5", "--force",
                             "--trials", str(trials), "--seed", str(100 * seed + index),
                             "--threads", str(threads),
                             overrides=[*overrides, f"run.generator={generator}"])[0]

    for index, (name, study, overrides, rates) in enumerate(WITH_CURVES):
        case = run(index, study, overrides)
        result, mttf = result_of(name, case), case["mttf_hours"]
        wrong = [f"{key}={rate * (1 + twin_excess(trials))!r} {unit}"
                 for key, (rate, unit) in rates.items()]
        twin = result_of(name, program.cases("validate", f"headline-{index}.h5",
                                             overrides=wrong)[0])
        yield Row([name, "MTTF (h)", f"{mttf['estimate']:.8g}", f"{mttf['exact']:.8g}",
                   f"{(mttf['estimate'] - mttf['exact']) / mttf['std_error']:+.1f}",
                   f"{result.p_value:.2g}", f"{twin.p_value:.1g}"],
                  objections([result]) + ([] if objections([twin]) else [f"{name}: a twin passed"]))

    for index, (name, overrides, figure, error) in enumerate(DRAM, len(WITH_CURVES)):
        estimate = run(index, "dram-codes", overrides)["unreliability"]["estimate"]
        sigmas = (estimate - figure) / math.sqrt(figure * (1 - figure) / trials + error ** 2)
        yield Row([name, "P(fail in 7 years)", f"{estimate:.5g}", f"{figure:.5g}",
                   f"{sigmas:+.1f}", "", ""],
                  [f"{name} is {sigmas:+.1f} standard errors off"]
                  if normal_p_value(sigmas) < FALSE_ALARM else [])
