"""Random memories, of every kind that has an exact curve."""

import random
from dataclasses import dataclass

from model import Model, hours, spread, whole

POLICIES = ["none", "probabilistic", "deterministic", "mixed"]
NAMED_CODES = [["none", "parity"], ["sec", "secded"], ["dec", "dected"]]
EXBIBYTE_BITS = 2 ** 63
# Each is a family of the campaign, for each engine.
FEATURES = ["", "regions", "patrol", "profile", "bursts", "orbit", "series", "own-keys", "tmr",
            "symbols", "strong"]


@dataclass
class Recipe:
    """What a memory is drawn within. `direct` plays every upset, so it gets small, busy ones."""

    rng: random.Random
    direct: bool
    corrects: int
    data_bits: int
    clearing_hours: float
    own_code: dict[str, str]  # Empty for a code that is drawn for each region.
    rate: float = 0.0

    def words(self, parts: int = 1) -> int:
        if self.direct:
            return whole(self.rng, 1, 200 if self.corrects < 17 else 4)
        # Every correction term matters in a small memory, and none in a vast one.
        most = self.rng.choice([100, EXBIBYTE_BITS // self.data_bits // parts // 64])
        return whole(self.rng, 1, most)

    def interval(self) -> float:
        widest = 1.05 if self.corrects > 16 else 5
        return self.clearing_hours * spread(self.rng, 1 / widest, widest)

    def code(self, corrects: int) -> dict[str, str]:
        if self.own_code:
            return self.own_code
        if corrects < len(NAMED_CODES) and self.rng.random() < 0.5:
            return {"code": f'"{self.rng.choice(NAMED_CODES[corrects])}"'}
        check_bits = self.rng.randint(2 * corrects, 8 * corrects)
        return {"check_bits": str(check_bits), "corrects": str(corrects)}


def start(rng: random.Random, scale: float, engine: str, policy: str,
          feature: str) -> tuple[Model, Recipe]:
    direct = engine == "direct"
    corrects = rng.choice([0, 1, 1, 1, 1, 2, 2, 3] + ([] if direct else [4, rng.randint(5, 16)]))
    data_bits = whole(rng, 1, 128 if direct else 4096)
    own_code: dict[str, str] = {}
    if feature == "tmr":
        corrects, data_bits = 1, whole(rng, 1, 64)
        own_code = {"code": '"tmr"'}
    if feature == "symbols":
        corrects, width = rng.choice([1, 1, 2, 3]), rng.choice([4, 8, 8, 16])
        data_bits = width * whole(rng, 1, min(2 ** width - 8, 64))
        own_code = {"code": '"reed-solomon"', "symbol_bits": str(width),
                    "check_symbols": str(2 * corrects + rng.randint(0, 1))}
    if feature == "strong":
        corrects, data_bits = rng.randint(17, 72), whole(rng, 512, 16384)
        own_code = {"check_bits": str(15 * corrects), "corrects": str(corrects)}
    recipe = Recipe(rng, direct, corrects, data_bits, spread(rng, 1e-9, 1e9), own_code)
    # The upsets that a word expects before it is cleared.
    rare = not direct and rng.random() < 0.7
    fewest = 10 ** (-150 / max(corrects + 1, 7)) if rare else 0.03 ** (1 / max(corrects, 1) ** 2)
    upsets = spread(rng, fewest, 3)
    if feature == "strong":
        # With more, nearly every word would fail at the same age.
        upsets = corrects * (spread(rng, 0.85, 1) if direct else spread(rng, 0.1, 1))
        upsets *= (data_bits + 5 * corrects) / (data_bits + 15 * corrects)
    recipe.rate = scale * upsets / (data_bits + 5 * corrects) / recipe.clearing_hours
    return Model({"run.engine": f'"{engine}"', "memory.data_bits": str(data_bits),
                  "memory.upset_rate": f'"{recipe.rate!r} /bit/h"',
                  "memory.scrubbing": f'"{policy}"'}), recipe


def part(recipe: Recipe, policy: str, corrects: int, parts: int = 1) -> dict[str, str]:
    """The keys that a region may have for itself."""
    keys = {"words": str(recipe.words(parts)), **recipe.code(corrects)}
    if policy in ("probabilistic", "mixed"):
        unread = parts > 1 and recipe.rng.random() < 0.25
        # Reads that often part a long run of hits make either engine slow.
        interval = recipe.interval() * (100 if recipe.corrects > 16 else 1)
        keys["access_interval"] = '"never"' if unread else hours(interval)
    return keys


def inline(keys: dict[str, str]) -> str:
    return "{ " + ", ".join(f"{key} = {value}" for key, value in keys.items()) + " }"


def memory(rng: random.Random, scale: float, engine: str, feature: str = "") -> Model:
    """`feature` is one of FEATURES. Any but the first may come with regions."""
    scrubbed = feature in ("patrol", "orbit", "own-keys", "strong")
    policy = rng.choice(POLICIES[2:] if scrubbed else POLICIES)
    model, recipe = start(rng, scale, engine, policy, feature)
    if feature in ("regions", "own-keys") or (feature and rng.random() < 0.3):
        count = rng.randint(2, 4)
        regions = [part(recipe, policy, recipe.corrects + (rng.random() < 0.2), count)
                   for _ in range(count - 1)] + [part(recipe, policy, recipe.corrects, count)]
    else:
        regions = [part(recipe, policy, recipe.corrects)]
    keys: dict[str, str] = {}
    period = recipe.interval()
    if policy in ("deterministic", "mixed"):
        keys["scrub_interval"] = hours(period)
    if feature == "patrol" or (recipe.own_code and "scrub_interval" in keys and rng.random() < 0.3):
        keys["patrol"] = "true"
    if feature == "profile":
        keys["profile"] = profile(rng, period * whole(rng, 1, 30) / whole(rng, 1, 8))
        if "scrub_interval" in keys:
            keys["patrol"] = "false"
    if feature == "orbit" or (feature == "own-keys" and rng.random() < 0.4):
        keys["profile"] = profile(rng, period * spread(rng, 0.03, 300))
    if feature == "series":
        keys["profile"] = model.attach(".csv", series(rng, period), 1)
    if feature == "own-keys":
        for region in regions[1:]:
            region.update(own_keys(recipe))
    if feature == "bursts":
        keys.update(fatal_bursts(recipe, regions))
    keys.update(regions[0] if len(regions) == 1 else
                {"regions": "[" + ", ".join(map(inline, regions)) + "]"})
    model.keys.update({f"memory.{key}": value for key, value in keys.items()})
    return model


def own_keys(recipe: Recipe) -> dict[str, str]:
    """A region's own upset rate and scrubber."""
    rng = recipe.rng
    return {"upset_rate": f'"{recipe.rate * spread(rng, 0.3, 3)!r} /bit/h"',
            "scrub_interval": hours(recipe.interval()), "patrol": rng.choice(["true", "false"])}


def series(rng: random.Random, scrub_hours: float) -> str:
    """A time series with uneven steps, whose rate wanders and has a few peaks."""
    step = scrub_hours * spread(rng, 0.01, 10)
    lines, time, factor = ["time (h),factor"], 0.0, 1.0
    for _ in range(whole(rng, 10, 3000)):
        lines.append(f"{time!r},{factor * (5 if rng.random() < 0.02 else 1)!r}")
        time += step * rng.uniform(0.5, 1.5)
        factor = factor ** 0.9 * spread(rng, 0.7, 1.4)
    return "\n".join(lines) + "\n"


def profile(rng: random.Random, length: float) -> str:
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
