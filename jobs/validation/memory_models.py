"""Random memories, of every kind that has an exact curve."""

import random
from dataclasses import dataclass

from model import Model, hours, spread, whole

POLICIES = ["none", "probabilistic", "deterministic", "mixed"]
NAMED_CODES = [["none", "parity"], ["sec", "secded"], ["dec", "dected"]]
EXBIBYTE_BITS = 2 ** 63


@dataclass
class Recipe:
    """What a memory is drawn within. `direct` plays every upset, so it gets small, busy ones."""

    rng: random.Random
    direct: bool
    corrects: int
    data_bits: int
    clearing_hours: float

    def words(self, parts: int = 1) -> int:
        if self.direct:
            return whole(self.rng, 1, 200)
        # Every correction term matters in a small memory, and none in a vast one.
        most = self.rng.choice([100, EXBIBYTE_BITS // self.data_bits // parts // 64])
        return whole(self.rng, 1, most)

    def interval(self) -> float:
        return self.clearing_hours * spread(self.rng, 0.2, 5)

    def code(self, corrects: int) -> dict[str, str]:
        if corrects < len(NAMED_CODES) and self.rng.random() < 0.5:
            return {"code": f'"{self.rng.choice(NAMED_CODES[corrects])}"'}
        check_bits = self.rng.randint(2 * corrects, 8 * corrects)
        return {"check_bits": str(check_bits), "corrects": str(corrects)}


def start(rng: random.Random, scale: float, engine: str, policy: str) -> tuple[Model, Recipe]:
    direct = engine == "direct"
    corrects = rng.choice([0, 1, 1, 1, 1, 2, 2, 3] + ([] if direct else [4, rng.randint(5, 16)]))
    data_bits = whole(rng, 1, 128 if direct else 4096)
    recipe = Recipe(rng, direct, corrects, data_bits, spread(rng, 1e-9, 1e9))
    # The upsets that a word expects before it is cleared.
    rare = not direct and rng.random() < 0.7
    fewest = 10 ** (-150 / max(corrects + 1, 7)) if rare else 0.03 ** (1 / max(corrects, 1) ** 2)
    upsets = spread(rng, fewest, 3)
    rate = scale * upsets / (data_bits + 5 * corrects) / recipe.clearing_hours
    return Model({"run.engine": f'"{engine}"', "memory.data_bits": str(data_bits),
                  "memory.upset_rate": f'"{rate!r} /bit/h"',
                  "memory.scrubbing": f'"{policy}"'}), recipe


def part(recipe: Recipe, policy: str, corrects: int, parts: int = 1) -> dict[str, str]:
    """The keys that a region may have for itself."""
    keys = {"words": str(recipe.words(parts)), **recipe.code(corrects)}
    if policy in ("probabilistic", "mixed"):
        unread = parts > 1 and recipe.rng.random() < 0.25
        keys["access_interval"] = '"never"' if unread else hours(recipe.interval())
    return keys


def inline(keys: dict[str, str]) -> str:
    return "{ " + ", ".join(f"{key} = {value}" for key, value in keys.items()) + " }"


def memory(rng: random.Random, scale: float, engine: str, feature: str = "") -> Model:
    """`feature` is regions, patrol, profile or bursts. The later ones may have regions too."""
    policy = rng.choice(POLICIES[2:] if feature == "patrol" else POLICIES)
    model, recipe = start(rng, scale, engine, policy)
    if feature == "regions" or (feature and rng.random() < 0.3):
        count = rng.randint(2, 4)
        regions = [part(recipe, policy, recipe.corrects + (rng.random() < 0.2), count)
                   for _ in range(count - 1)] + [part(recipe, policy, recipe.corrects, count)]
    else:
        regions = [part(recipe, policy, recipe.corrects)]
    keys: dict[str, str] = {}
    period = recipe.interval()
    if policy in ("deterministic", "mixed"):
        keys["scrub_interval"] = hours(period)
    if feature == "patrol":
        keys["patrol"] = "true"
    if feature == "profile":
        keys["profile"] = profile(rng, period)
    if feature == "bursts":
        keys.update(fatal_bursts(recipe, regions))
    keys.update(regions[0] if len(regions) == 1 else
                {"regions": "[" + ", ".join(map(inline, regions)) + "]"})
    model.keys.update({f"memory.{key}": value for key, value in keys.items()})
    return model


def profile(rng: random.Random, scrub_hours: float) -> str:
    """Its length is in a simple ratio to the scrub interval, which an exact curve needs."""
    length = scrub_hours * whole(rng, 1, 30) / whole(rng, 1, 8)
    weights = [spread(rng, 0.02, 1) for _ in range(rng.randint(2, 5))]
    factors = [1.0] + [rng.choice([0, 1, 1, 1]) * spread(rng, 0.1, 30) for _ in weights[1:]]
    rng.shuffle(factors)
    return "[" + ", ".join(
        inline({"duration": hours(length * weight / sum(weights)), "factor": repr(factor)})
        for weight, factor in zip(weights, factors)) + "]"


def fatal_bursts(recipe: Recipe, regions: list[dict[str, str]]) -> dict[str, str]:
    """Multi-cell upsets have a curve only where every burst is too long for the interleaving."""
    interleave = recipe.rng.choice([1, 2, 4, 8])
    for region in regions:
        for key in ("code", "check_bits", "corrects"):
            region.pop(key, None)
        region["words"] = str(int(region["words"]) * interleave)
    shortest = recipe.corrects * interleave + 1
    share = recipe.rng.random()
    return {"check_bits": str(3 * recipe.corrects + 2), "corrects": str(recipe.corrects),
            "interleave": str(interleave),
            "burst_lengths": inline({str(shortest): repr(share),
                                     str(shortest + 1): repr(1 - share)})}
