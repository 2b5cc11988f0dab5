"""Random codes against their counted outcomes, and DRAM with decoders against formulas.

Neither has an exact lifetime curve, so each is judged by one probability: its p-value is that of
the estimate's distance from the exact value, and its interval stands as the unreliability's.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from judge import Interval, Result, normal_p_value
from model import Model, hours, spread, whole
from program import Case, Program, ProgramFailed
from random_models import MOST_DRAWS, Outcome, write

# A draw is kept if the exact value alone promises so many hits.
FEWEST_HITS = 500


@dataclass
class Draw:
    model: Model
    field: str
    exact: float
    twin: float  # The same probability in a model that is a little different.


def random_code(rng: random.Random) -> tuple[dict[str, str], str, int]:
    """The keys, the one that gives the size, and the number of errors that can be silent."""
    if rng.random() < 0.3:
        bits = rng.randint(4, 8)
        checks = rng.randint(2, 24 // bits)
        return ({"code": '"reed-solomon"', "symbol_bits": str(bits), "check_symbols": str(checks),
                 "data_symbols": str(whole(rng, 2, (2 ** bits - 1 - checks) // 2))},
                "data_symbols", checks - checks // 2 + 1)
    name, silent = rng.choice([("parity", 2), ("sec", 2), ("sec-bounded", 2), ("tmr", 2),
                               ("hamming", 3), ("hsiao", 3), ("dec", 3), ("dected", 4), ("bch", 4)])
    keys = {"code": f'"{name}"', "data_bits": str(whole(rng, 4, 20 if name == "bch" else 200))}
    if name == "bch":
        keys["corrects"] = "3"
    if silent == 3 and name != "dec" and rng.random() < 0.3:
        keys["correct_odd_syndromes"] = "true"
    return keys, "data_bits", silent


def draw_code(program: Program, rng: random.Random, trials: int) -> Draw | None:
    keys, size, silent = random_code(rng)
    by_rate = rng.random() < 0.5
    errors = min(silent + rng.randint(0, 2), int(keys[size]) + 1)
    model = Model({f"code.{key}": value for key, value in keys.items()})

    def exact(key: str, value: str) -> float:
        write(Model({**model.keys, key: value}), program.folder)
        sdc: float = program.cases("exact", "study.toml")[0]["sdc"]["exact"]
        return sdc

    share = exact("code.errors", str(silent if by_rate else errors))
    # Under a rate, a third of the trials have enough errors to be silent.
    if min(share, 1 - share) * trials / 3 < FEWEST_HITS:
        return None
    if not by_rate:
        model.keys["code.errors"] = str(errors)
        return Draw(model, "sdc", share, exact(f"code.{size}", str(int(keys[size]) * 3 // 2)))
    rate = spread(rng, 1e-12, 1e-3)
    model.keys["code.bit_error_rate"] = repr(rate)
    return Draw(model, "sdc", exact("code.bit_error_rate", repr(rate)),
                exact("code.bit_error_rate", repr(rate * (1 + 12 / math.sqrt(trials)))))


def at_most_one(count: int, chance: float) -> float:
    """The logarithm of the probability that at most one of `count` things happens."""
    return (count - 1) * math.log1p(-chance) + math.log1p((count - 1) * chance)


def draw_dram(_: Program, rng: random.Random, trials: int) -> Draw | None:
    """Chipkill fails where two chips have lost one place, and SEC-DED at two weak cells a word."""
    modules, ranks, banks, rows = (whole(rng, 1, most) for most in (100, 4, 8, 100))
    keys = {"modules": modules, "ranks": ranks, "banks": banks, "rows": rows, "columns": 64}
    model = Model({f"dram.{key}": str(value) for key, value in keys.items()})
    life = spread(rng, 1, 1e5)
    model.keys["run.horizon"] = hours(life)
    preset, chips = rng.choice([("ddr4-18x4", 18), ("ddr5-10x4", 10), ("ddr4-9x8", 72)])
    model.keys["dram.preset"] = f'"{preset}"'
    if preset == "ddr4-9x8":
        places, passes = banks * rows * 64, 1
    else:
        mode, places = rng.choice([("row", banks * rows), ("bank", banks), ("multi_bank", 1)])
        passes = rng.choice([1, whole(rng, 2, 10)])
    chances = modules * ranks * places * passes
    expected = math.sqrt(spread(rng, 0.05, 2) / chances) / chips
    if preset == "ddr4-9x8":
        model.keys["dram.weak_cells"] = repr(-math.expm1(-expected))
    else:
        kind = "permanent" if passes == 1 else "transient"
        model.keys[f"dram.{kind}_fit.{mode}"] = repr(expected * places * passes / life * 1e9)
        model.keys["dram.scrub_interval"] = hours(life / passes)
    true, twin = (-math.expm1(chances * at_most_one(chips, -math.expm1(-expected * scale)))
                  for scale in (1, 1 + 12 / math.sqrt(trials)))
    return Draw(model, "unreliability", true, twin) if true * trials >= FEWEST_HITS else None


def compared(name: str, estimate: Case, exact: float) -> Result:
    sigmas = (estimate["estimate"] - exact) / estimate["std_error"]
    return Result(name, normal_p_value(sigmas), None,
                  Interval(estimate["low"] <= exact <= estimate["high"], sigmas))


@dataclass
class ProbabilityFamily:
    name: str
    draw: Callable[[Program, random.Random, int], Draw | None]

    def try_model(self, program: Program, name: str, seed: int, trials: int) -> Outcome:
        outcome = Outcome()
        try:
            for outcome.redrawn in range(MOST_DRAWS):
                rng = random.Random(f"{seed} {name} {outcome.redrawn}")
                if draw := self.draw(program, rng, trials):
                    break
            else:
                raise ProgramFailed(f"none of {MOST_DRAWS} draws could tell anything")
            draw.model.keys["run.trials"] = str(trials)
            draw.model.keys["run.seed"] = str(rng.getrandbits(48))
            write(draw.model, program.folder)
            (case,) = program.cases("run", "study.toml", "--threads", "1", "--force")
            binomial_error = math.sqrt(draw.exact * (1 - draw.exact) / trials)
            estimate = {"std_error": binomial_error, **case[draw.field]}
            outcome.true.append(compared(name, estimate, draw.exact))
            outcome.twin.append(compared(name, estimate, draw.twin))
        except ProgramFailed as error:
            outcome.errors.append(f"{name}: {error}")
        return outcome


FAMILIES = [ProbabilityFamily("code", draw_code), ProbabilityFamily("dram-decoded", draw_dram)]
