"""The first part of the campaign: seeded random models, each with a wrong twin."""

import math
import random
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import maintained_models
import system_models
from judge import Result
from memory_models import FEATURES, memory
from model import Generator, Model, hours, spread
from program import Program, ProgramFailed, is_finite, result_of


@dataclass
class Family:
    name: str
    generate: Generator
    cost: int = 1  # Its trials are divided by this.


FAMILIES = [
    *(Family(f"memory-{feature or 'plain'}-{engine}",
             partial(memory, engine=engine, feature=feature), 5 if engine == "direct" else 1)
      for feature in FEATURES
      for engine in ("skip", "direct")),
    Family("rcpu", system_models.rcpu),
    Family("system-static", system_models.static, 2),
    Family("system-repairable", system_models.repairable, 2),
    Family("system-spares", system_models.spares),
    Family("system-galileo", system_models.fault_tree),
    Family("system-composed", system_models.composed, 2),
    Family("system-ageing", maintained_models.ageing, 2),
    Family("system-tested", maintained_models.tested, 4),
    Family("system-inspected", maintained_models.inspected, 4),
    Family("system-open-psa", maintained_models.open_psa, 4),
]

# With fewer expected failures or survivors, p-values are discrete and intervals conservative.
FEWEST_EXPECTED = 200
MOST_DRAWS = 30


@dataclass
class Outcome:
    true: list[Result] = field(default_factory=list)
    twin: list[Result] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    redrawn: int = 0

    def add(self, other: "Outcome") -> None:
        self.true += other.true
        self.twin += other.twin
        self.errors += other.errors
        self.redrawn += other.redrawn


def write(model: Model, folder: Path) -> None:
    for name, text in {**model.files, "study.toml": model.text()}.items():
        (folder / name).write_text(text, encoding="utf-8")


def set_times(program: Program, model: Model, rng: random.Random, trials: int) -> bool:
    """Gives the model a mission and perhaps a horizon. False if it could tell nothing.

    That is decided from the exact solution alone, so it cannot favour a lucky simulation.
    """
    write(model, program.folder)
    (case,) = program.cases("exact", "study.toml")
    mttf = case["mttf_hours"]["exact"]
    if mttf is None:
        return False
    life = mttf if is_finite(mttf) and mttf > 0 else model.typical_hours
    mission = min(life * spread(rng, 0.1, 2), model.longest_hours)
    model.keys["run.mission"] = hours(mission)
    if life > model.longest_hours or rng.random() < 0.25:
        model.keys["run.horizon"] = hours(mission * rng.uniform(1, 2))
    if model.availability:
        model.keys["system.availability"] = "true"
    model.keys["run.trials"] = str(trials)
    model.keys["run.seed"] = str(rng.getrandbits(48))
    write(model, program.folder)
    chance: float = program.cases("exact", "study.toml")[0]["unreliability"]["exact"]
    return min(chance, 1 - chance) * trials >= FEWEST_EXPECTED


def try_model(program: Program, family: Family, name: str, seed: int, trials: int) -> Outcome:
    trials //= family.cost
    outcome = Outcome()
    try:
        for outcome.redrawn in range(MOST_DRAWS):
            key = f"{seed} {name} {outcome.redrawn}"
            rng = random.Random(key)
            model = family.generate(rng, 1)
            if set_times(program, model, rng, trials):
                break
        else:
            raise ProgramFailed(f"none of {MOST_DRAWS} draws had an exact curve to test")
        (case,) = program.cases("run", "study.toml", "--threads", "1", "--force")
        true = result_of(name, case)

        twin = family.generate(random.Random(key), 1 + 12 / math.sqrt(trials))
        model.files.update(twin.files)
        write(model, program.folder)
        changes = [f"{key}={value}" for key, value in twin.keys.items() if value != model.keys[key]]
        (case,) = program.cases("validate", "study.h5", overrides=changes)
        outcome.twin.append(result_of(name, case))
        outcome.true.append(true)
    except ProgramFailed as error:
        outcome.errors.append(f"{name}: {error}")
    return outcome
