"""Random RCPU structures, systems and fault trees."""

import random

from model import Model, hours, per_hour, spread, whole

RCPU_PARTS = ["hardware", "software", "backup_hardware", "backup_software", "diagnostics"]


def base_rate(rng: random.Random) -> float:
    return spread(rng, 1e-22, 1e22)


def pick_engine(rng: random.Random) -> str:
    """Left alone, a small system would never reach the engine that runs the large ones."""
    return rng.choice(['"auto"', '"direct"'])


def rcpu(rng: random.Random, scale: float) -> Model:
    base = base_rate(rng) * scale
    keys = {"run.engine": pick_engine(rng), "rcpu.structures": f'"St{rng.randrange(5)}"'}
    for part in RCPU_PARTS:
        rate = 0 if rng.random() < 0.1 else base * spread(rng, 1e-3, 1)
        keys[f"rcpu.{part}_rate"] = per_hour(rate / 100 if part == "diagnostics" else rate)
    return Model(keys)


def structure(rng: random.Random, terms: list[str], shared: float = 0.2) -> str:
    """Joins the terms at random by and, or and atleast. Some are used more than once."""
    pool = list(terms)
    while len(pool) > 1:
        rng.shuffle(pool)
        children = [pool.pop() for _ in range(min(len(pool), rng.randint(2, 4)))]
        again = rng.choice(terms)
        if rng.random() < shared and again not in children:
            children.append(again)
        kind = rng.choice(["and", "or", "atleast"])
        pool.append(f"atleast({rng.randint(1, len(children))}, {', '.join(children)})"
                    if kind == "atleast" else "(" + f" {kind} ".join(children) + ")")
    return pool[0]


def components(rng: random.Random, count: int, base: float, scale: float) -> Model:
    """Named c0, c1 and so on. Some have imperfect coverage, and some share a common cause."""
    keys = {"run.engine": pick_engine(rng)}
    for index in range(count):
        keys[f"system.components.c{index}.rate"] = per_hour(scale * base * spread(rng, 0.1, 3))
        if rng.random() < 0.5 / count:
            keys[f"system.components.c{index}.coverage"] = repr(1 - spread(rng, 1e-3, 0.5))
    if count > 1 and rng.random() < 0.3:
        members = rng.sample(range(count), min(count, rng.randint(2, 3)))
        keys["system.common_causes.cause.members"] = str([f"c{index}" for index in members])
        keys["system.common_causes.cause.beta"] = repr(spread(rng, 0.01, 0.8))
    return Model(keys, typical_hours=1 / base)


def names(count: int) -> list[str]:
    return [f"c{index}" for index in range(count)]


def static(rng: random.Random, scale: float) -> Model:
    count = whole(rng, 1, 30) if rng.random() < 0.85 else whole(rng, 30, 1000)
    model = components(rng, count, base_rate(rng), scale)
    model.keys["system.works"] = f'"{structure(rng, names(count), min(0.2, 6 / count))}"'
    return model


def repairable(rng: random.Random, scale: float) -> Model:
    count, base = rng.randint(2, 9), base_rate(rng)
    model = components(rng, count, base, scale)
    speed = spread(rng, 0.1, 1000)
    for name in names(count):
        if rng.random() < 0.85:
            repair_hours = 1 / (base * speed * spread(rng, 0.3, 3))
            model.keys[f"system.components.{name}.repair_time"] = hours(repair_hours)
    model.keys["system.works"] = f'"{structure(rng, names(count))}"'
    model.longest_hours = 40 / (base * count)
    return model


def spares(rng: random.Random, scale: float) -> Model:
    """Groups with cold, warm and hot spares, some shared between groups, and some with repair."""
    count, base = rng.randint(2, 8), base_rate(rng)
    model = components(rng, count, base, scale)
    primaries = rng.randint(1, max(1, count // 2))
    groups = [[name] for name in names(primaries)]
    for name in names(count)[primaries:]:
        for group in rng.sample(groups, min(primaries, rng.choice([1, 1, 2]))):
            group.append(name)
        dormancy = rng.choice(['"cold"', '"hot"', repr(rng.random())])
        model.keys[f"system.components.{name}.dormancy"] = dormancy
    if rng.random() < 0.4:
        for name in rng.sample(names(count), rng.randint(1, count)):
            repair_hours = 1 / (base * spread(rng, 0.1, 30))
            model.keys[f"system.components.{name}.repair_time"] = hours(repair_hours)
        model.longest_hours = 40 / (base * count)
    terms = [f"spare({', '.join(group)})" if len(group) > 1 else group[0] for group in groups]
    model.keys["system.works"] = f'"{structure(rng, terms)}"'
    return model


def fault_tree(rng: random.Random, scale: float) -> Model:
    """A Galileo tree with order gates, spares, dependencies and restrictions."""
    base = base_rate(rng)
    events = names(rng.randint(3, 8))
    lines = [f"{name} prob={rng.uniform(0, 0.4)!r};" if rng.random() < 0.07 else
             f"{name} lambda={scale * base * spread(rng, 0.1, 3)!r} "
             f"dorm={rng.choice([0, 1, rng.random()])!r};" for name in events]
    pool = list(events)
    while len(pool) > 1:
        rng.shuffle(pool)
        children = [pool.pop() for _ in range(min(len(pool), rng.randint(2, 3)))]
        kind = rng.choice(["and", "or", "or", f"2of{len(children)}", "pand", "por", "wsp", "wsp"])
        pool.append(f"g{len(lines)}")
        lines.append(f"{pool[-1]} {kind} {' '.join(children)};")
    for kind in ("fdep", f"pdep={rng.random()!r}", "seq", "mutex"):
        if rng.random() < 0.3:
            lines.append(f"r{len(lines)} {kind} {' '.join(rng.sample(events, rng.randint(2, 3)))};")
    model = Model({"run.engine": pick_engine(rng)}, typical_hours=3 / base)
    model.keys["system.file"] = model.attach(
        ".dft", "\n".join([f"toplevel {pool[0]};", *lines, ""]), scale)
    return model


def composed(rng: random.Random, scale: float) -> Model:
    """Scrubbed memories and a part from a FIT study among plain components, all about as good."""
    life = spread(rng, 1e-2, 1e7)
    count = rng.randint(1, 4)
    model = components(rng, count, 1 / life, scale)
    terms = names(count)
    for index in range(rng.randint(1, 3)):
        words, period = whole(rng, 1, 2 ** 30), life * spread(rng, 1e-6, 2)
        # A SEC-DED word fails in a period with a chance of about (upsets in it)^2 / 2.
        rate = scale * (2 / (words * period * life)) ** 0.5 / 39 * spread(rng, 0.5, 2)
        policy = rng.choice(["probabilistic", "deterministic", "mixed"])
        text = (f'[memory]\nwords = {words}\ndata_bits = 32\ncode = "secded"\n'
                f'upset_rate = "{rate!r} /bit/h"\nscrubbing = "{policy}"\n'
                f"access_interval = {hours(period)}\nscrub_interval = {hours(period)}\n")
        terms.append(f"m{index}")
        model.keys[f"system.components.m{index}.memory"] = model.attach(".toml", text, scale)
    if rng.random() < 0.5:
        terms.append("part")
        model.keys["system.components.part.part"] = '"example:fit-hamming-bch"'
        model.keys["system.components.part.implementation"] = '"BCH"'
        model.keys["system.components.part.set"] = f"['fit.base_rate={30 * scale / life!r} /h']"
    model.keys["system.works"] = f'"{structure(rng, terms)}"'
    return model
